"""Buying rules: nested cycles, packs, price breaks, minimum orders, free delivery and caps.

Each module rests on those before it, and opens with the argument for its own bound.

    item_terms       what one item holds, orders and pays on a cycle
    cost_pieces      the same cost in smooth pieces, for its least over a range of cycles
    cycle_rows       all the allowed cycles, as a finite number of ranges
    cost_table       one supplier's cost by row and item, and what its deliveries add
    set_bounds       a lower bound on every set of rows, as a shortest path
    covers           the large items that a minimum order keeps in the first group
    cycle_sets       branch and bound over sets of rows
    knapsack         a row for each item, within limits on sums
    table_search     the best plan on one table
    supplier_search  one supplier's best plan
    cap_prices       prices on stock and lines, which bound the cost within caps
    cap_closing      the search that closes the gap which those prices leave
"""

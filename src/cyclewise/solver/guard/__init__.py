"""A second opinion on every proof: try simple changes to the plan, and see whether any beats its bound.

Nothing here imports from the searches or their costing, so a fault in them cannot hide itself. The check can
only disprove. A plan that passes is optimal because of its search's bound, not because of this.
"""

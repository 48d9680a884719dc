"""The tables and sentences that a worked case should give."""

from dataclasses import replace

from tests.report.reports import CENTS, DATE, PERCENT, TENTHS, WHOLE, Column, as_shown

PROVEN = "Proven optimal: no allowed grouping is cheaper."


def money_format(case):
    return WHOLE if case.plan.cost >= 10_000 else CENTS


def money(case, amount):
    return as_shown(amount, money_format(case))


def measures(values):
    """Days or units: without decimals only where all are whole."""
    return Column(values, WHOLE if all(value % 1 == 0 for value in values if value) else TENTHS)


def summed(values, number_format):
    return Column([*values, sum(values)], number_format)


def groups(case):
    rows, amount = case.groups, money_format(case)
    table = {"Supplier": Column([*(group.supplier for group in rows), "Total"])} if case.by else {}
    table |= {
        "Group": Column([*(group.number for group in rows), None if case.by else "Total"], "0"),
        "Cycle (days)": measures([*(group.days for group in rows), None]),
        "Items": summed([len(group.items) for group in rows], WHOLE),
        "Annual cost": summed([group.cost for group in rows], amount),
        "Orders a year": summed([group.orders for group in rows], TENTHS),
    }
    if case.priced:
        table["Order value"] = Column([*(group.value for group in rows), None], amount)
    if case.base:
        table["Base period (days)"] = Column([*(case.base for _ in rows), None], WHOLE)
        table["Multiplier"] = Column([*(group.days / case.base for group in rows), None], WHOLE)
    return table


def suppliers(case):
    cost = {name: sum(case.plan.item_cost[item] for item in items) for name, items in case.lists.items()}
    names, amount = sorted(cost, key=cost.get, reverse=True), money_format(case)
    lists = [case.lists[name] for name in names]
    cycles = [sorted({case.plan.days[item] for item in items}) for items in lists]
    texts = [", ".join(f"{days:.1f}".removesuffix(".0") for days in each) for each in cycles]
    return {
        "Supplier": Column([*names, "Total"]),
        "Items": summed([len(items) for items in lists], WHOLE),
        "Cycles (days)": Column([*texts, None]),
        "Annual cost": summed([cost[name] for name in names], amount),
        "Saving": summed([sum(map(case.saving_on, items)) for items in lists], amount),
        "Orders a year": summed([sum(case.year / days for days in each) for each in cycles], TENTHS),
        "Purchases a year": summed(
            [float(sum(i.demand * i.price for i in items)) for items in lists], amount
        ),
    }


def plan(case):
    def each(figure):
        return [figure(item) for item in case.items]

    def quantity(item):
        return case.quantity(item, days[item])

    def up_to(item):
        return case.quantity(item, days[item] + item.lead) + case.safety_stock(item, days[item])

    days = case.plan.days
    table = {"Row": Column(list(range(2, 2 + len(case.items))), "0"), "Item": Column(each(lambda i: i.id))}
    if "description" in case.fields:
        table["Description"] = Column(each(lambda i: i.description))
    if "supplier" in case.fields:
        table["Supplier"] = Column(each(lambda i: i.supplier))
    table |= {
        "Group": Column(each(lambda i: case.group_of(i).number), "0"),
        "Cycle (days)": measures(each(days.get)),
        "Order quantity": measures(each(quantity)),
        "Annual cost": Column(each(case.plan.item_cost.get), CENTS),
    }
    if "pack" in case.fields:
        table["Quantity in whole packs"] = measures(each(case.in_packs))
        table["Extra cost of packs"] = Column(each(case.pack_cost), CENTS)
    if case.service_level:
        table["Safety stock"] = measures(each(lambda i: case.safety_stock(i, days[i])))
        table["Order-up-to level"] = measures(each(up_to))
    if case.priced:
        table["Order value"] = Column(each(lambda i: quantity(i) * i.price), CENTS)
    if "today" in case.fields:
        table["Today's cycle (days)"] = measures(each(lambda i: i.today))
    return table | {
        "Annual demand": measures(each(lambda i: i.demand)),
        "Holding cost per unit": Column(each(lambda i: i.holding), CENTS),
        "Cost per order": Column(each(lambda i: i.order), CENTS),
    }


def comparison(case):
    ways, amount = case.ways.values(), money_format(case)
    table = {
        "Approach": Column(list(case.ways)),
        "Annual cost": Column([way.cost for way in ways], amount),
        "This plan costs": Column(
            [way.cost - case.plan.cost for way in ways], f'{amount}" less";{amount}" more";"–"'
        ),
        "In percent": Column([1 - case.plan.cost / way.cost for way in ways], '0.0%" less";0.0%" more";"–"'),
        "Item orders a year": Column([case.item_orders(way) for way in ways], WHOLE),
    }
    if case.priced:
        table["Average stock value"] = Column([case.stock_value(way) for way in ways], amount)
    return table


def savers(case):
    """None where no item saves by moving."""
    moved = [item for item in case.items if abs(case.baseline.days[item] - case.plan.days[item]) > 1e-6]
    best = sorted((item for item in moved if case.saving_on(item) > 0), key=case.saving_on, reverse=True)[:5]
    if not best:
        return None
    return {
        "Item": Column([f"{i.id} {i.description}" if "description" in case.fields else i.id for i in best]),
        "From (days)": measures([case.baseline.days[item] for item in best]),
        "To (days)": measures([case.plan.days[item] for item in best]),
        "Saves a year": Column([case.saving_on(item) for item in best], money_format(case)),
    }


def curve(case):
    costs, amount = case.curve, money_format(case)
    return {
        "Groups": Column(list(range(1, len(costs) + 1)), "0"),
        "Annual cost": Column(costs, amount),
        "Above ideal": Column([(cost - case.ideal) / case.ideal for cost in costs], PERCENT),
        "Last group saves": Column([None, *(costs[k - 1] - costs[k] for k in range(1, len(costs)))], amount),
    }


def calendar(case, orders):
    table = {
        "Date": Column([day for day, _ in orders], DATE),
        "Day": Column([day.ctime()[:3] for day, _ in orders]),
    }
    if case.by:
        table["Supplier"] = Column([supplier for _, supplier in orders])
    table["Groups due"] = Column([", ".join(str(group.number) for group in due) for due in orders.values()])
    table["Lines"] = Column([sum(len(group.items) for group in due) for due in orders.values()], WHOLE)
    if case.priced:
        table["Value"] = Column([sum(g.value for g in due) for due in orders.values()], money_format(case))
    return table | {"Covers (days)": measures([due[0].gap for due in orders.values()])}


def whole_weeks(case):
    """The sentence, in a list that is empty where the user chose the cycles."""
    if case.cycles or case.base:
        return []
    cost = replace(case, base=7 if case.year == 365 else case.year / 52).plan.cost
    weeks = f"{as_shown(cost, WHOLE if cost >= 10_000 else CENTS)} a year ({cost / case.plan.cost - 1:+.1%})"
    hard = f"A cycle of {case.groups[0].days:.2f} days is hard to keep to."
    return [f"{hard} Whole weeks would cost {weeks}: set base to 1w."]


def answer(case):
    most = max(group.number for group in case.groups)
    cycles = "1 cycle" if most == 1 else f"{most} cycles"
    how = f"from {len(case.lists)} suppliers, on up to {cycles} each" if case.by else f"on {cycles}"
    cost = money(case, case.plan.cost)
    return f"Order the {len(case.items)} items {how}, for {cost} a year in holding and ordering costs."


def saving(case):
    amount, words = money(case, abs(case.saving)), case.baseline_words
    if abs(case.saving) < 1e-6:
        return f"It costs the same as {words}."
    if case.saving < 0:
        why = "which use more groups or other cycles than are allowed here"
        return f"It costs {amount} a year more than {words}, {why}."
    return f"It saves {amount} a year ({case.saving / case.baseline.cost:.1%}) against {words}."


def cost_parts(case):
    way = case.plan
    text = f"Holding stock costs {money(case, way.holding)}"
    if case.service_level:
        text += f", including {money(case, way.safety)} for safety stock"
    text += f". Ordering costs {money(case, way.cost - way.holding)}"
    if case.freight:
        text += f", including {money(case, way.freight)} for freight"
    if "pack" in case.fields:
        text += f". Rounding up to whole packs adds {money(case, sum(map(case.pack_cost, case.items)))}"
    return f"{text}."


def one_more_group(case):
    gain = case.plan.cost - case.best_with(case.limit + 1).cost
    saves = f"{money(case, gain)} a year ({gain / case.plan.cost:.1%})" if gain > 1e-6 else "nothing"
    return f"One more group{' for each supplier' if case.by else ''} would save {saves}."


def implied(case):
    if not case.priced:
        most = max(case.items, key=lambda item: item.demand)
        total = sum(item.demand for item in case.items)
        return (
            f"The figures imply a demand of {total:,.0f} units a year. The largest item is {most.id}, at "
            f"{most.demand:,.0f}."
        )
    most = max(case.items, key=lambda item: item.demand * item.price)
    total = sum(item.demand * item.price for item in case.items)
    return (
        f"The figures imply purchases of {total:,.0f} a year. The largest item is {most.id}, at "
        f"{most.demand * most.price:,.0f} ({most.demand:,.0f} units at {most.price:,.2f})."
    )


def long_cycles(case):
    count = sum(days > case.year for days in case.plan.days.values())
    items = "1 item" if count == 1 else f"{count} items"
    return f"For {items}, the plan buys over a year's stock at a time." if count else None


def options(case):
    cycles = "on cycles of any length"
    if case.cycles:
        *shorter, longest = (f"{round(days, 2):g}" for days in case.cycles)
        cycles = f"on cycles of {', '.join(shorter)} or {longest} days"
    elif case.base:
        cycles = "in whole weeks" if case.base == 7 else f"on multiples of {case.base:g} days"
    words = {
        "holding_rate": "a holding rate of {}",
        "group_cost": "a group cost of {}",
        "joint_cost": "a joint cost of {}",
        "holding_discount": "a discount on holding ({})",
        "ordering_discount": "a discount on ordering ({})",
        "freight": "freight ({})",
        "service_level": "a service level of {}",
        "by": "a separate plan for each {}",
        "start": "a start date of {}",
        "holidays": "your holidays",
        "days_per_year": "a year of {} days",
    }
    *others, last = (words[name].format(case.options[name]) for name in words if name in case.options)
    uses = f"{', '.join(others)} and {last}" if others else last
    return f"Planned with up to {case.limit} group{'s' * (case.limit > 1)}, {cycles}. The plan uses {uses}."

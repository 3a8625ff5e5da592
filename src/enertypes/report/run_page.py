"""The report of a run."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from enertypes.core.record import fields
from enertypes.coupling.result import Result
from enertypes.report import charts
from enertypes.report.appraisals import Appraised, Entry, appraisals, currency_of, entries_of
from enertypes.report.assumptions import assumption_blocks
from enertypes.report.canvas import INK, Key, line_keys
from enertypes.report.charts import Line, Point
from enertypes.report.energy import duration_blocks, energy_blocks
from enertypes.report.finding import run_headline, short_run
from enertypes.report.money import cost_blocks, emission_blocks
from enertypes.report.page import Block, Figure, Note, Page, Section, Subheading, Tile
from enertypes.report.text import UNDEFINED, Table, defined, fixed, number, percent, short, unit_label, words
from enertypes.types import BatterySizing, Indicators
from enertypes.types.economics.comparison import Comparison
from enertypes.types.economics.statement import Statement

_MOST_APPRAISALS, _MOST_COLUMNS, _MOST_SIZES = 3, 4, 21
_SHARES = {"irr", "best_irr", "simulated_share"}


def run_page(result: Result) -> Page:
    system, found, notices = result._system, appraisals(result), short_run(result)
    headline = run_headline(result)
    nodes = {package: wiring.sources | wiring.models for package, wiring in system.packages.items()}
    return Page(
        system.study,
        headline._replace(sentences=[text for text in headline.sentences if text not in notices]),
        result.summary["engine"],
        result._files,
        result.warnings,
        notices,
        list(_tiles(found[0]) if found else _sizing_tiles(result)),
        [
            Section("Costs", list(_for_each(found, lambda each: cost_blocks(result, each)))),
            Section("Battery size", list(_sizing_blocks(result))),
            Section("Emissions", list(_for_each(found, emission_blocks))),
            Section("Energy", [*energy_blocks(result)]),
            Section("Grid", [*duration_blocks(result)]),
            Section("Indicators", list(_indicator_blocks(result, found))),
            Section("Assumptions", list(assumption_blocks(system.study, nodes, currency_of(result)))),
        ],
    )


def _for_each(found: list[Appraised], blocks: Callable[[Appraised], Iterable[Block]]) -> Iterator[Block]:
    for each in found[:_MOST_APPRAISALS]:
        made = list(blocks(each))
        yield from [Subheading(each.name)] * (bool(made) and len(found) > 1)
        yield from made


def _tiles(each: Appraised) -> Iterator[Tile]:
    entry, money = each.cheapest, each.currency
    outputs, compared = entry.outputs, entry is not each.entries[0]
    returns = entry.comparison if compared else outputs
    if each.producer:
        yield Tile("Net income", number(outputs["income"]), money)
    else:
        yield Tile("Global cost", number(outputs["global_cost"]), money)
    if compared:
        yield Tile("Net present value", number(returns["npv"]), money)
    else:
        yield Tile("Initial investment", number(outputs["initial_investment"]), money)
    if returns.get("payback"):
        yield Tile("Discounted payback", fixed(returns["payback"]), "years")
    else:
        yield Tile("Annuity", number(outputs["annuity"]), f"{money}/year")
    if compared and (saved := returns["total_environmental_benefit"]):
        yield Tile(f"Emissions {'saved' if saved > 0 else 'added'}", number(abs(saved) / 1000), "t")
    elif outputs["total_emissions"]:
        yield Tile("Emissions", number(outputs["total_emissions"] / 1000), "t")
    elif defined(returns.get("irr")):
        yield Tile("Internal rate of return", percent(returns["irr"]))


def _sizing_tiles(result: Result) -> Iterator[Tile]:
    for entries in list(entries_of(result, BatterySizing).values())[:1]:
        _, model, outputs, _ = max(entries, key=lambda entry: entry.outputs["best_npv"] or 0)
        yield Tile("Best size", short(outputs["best_capacity"]), "kWh")
        yield Tile("Net present value", number(outputs["best_npv"]), model.currency)
        yield Tile("Break-even battery cost", number(outputs["break_even_cost"]), f"{model.currency}/kWh")


def _sizing_blocks(result: Result) -> Iterator[Block]:
    found = entries_of(result, BatterySizing)
    for name, entries in found.items():
        yield from [Subheading(name)] * (len(found) > 1)
        ranked = sorted(entries, key=lambda entry: -(entry.outputs["best_npv"] or 0))[:8]
        tables, money = (
            {e.package: result.tables[e.package][name]["sizes"] for e in ranked},
            ranked[0].model.currency,
        )
        keys = line_keys([entry.package for entry in entries if entry.package in tables], reference=False)
        for title, column, unit, factor in (
            ("Net present value", "npv", money, 1),
            ("Internal rate of return", "irr", "%", 100),
        ):
            lines = [
                Line(
                    key if len(keys) > 1 else key._replace(name=""),
                    tables[p]["capacity"],
                    factor * tables[p][column],
                )
                for p, key in keys.items()
            ]
            points = [
                Point(Key("Best size", INK, "ring"), size, factor * value, f"{package}: {short(size)} kWh")
                for package, _, outputs, _ in ranked
                if defined(value := outputs[f"best_{column}"]) and defined(size := outputs["best_capacity"])
            ]
            if any(line.y.notna().any() for line in lines):
                chart = charts.plot(("Battery capacity", "kWh"), (title, unit), lines, points)
                yield Figure(f"{title} against size", chart)
        yield _size_table(ranked[0], tables[ranked[0].package], named=len(entries) > 1)


def _size_table(entry: Entry, sizes: Any, named: bool) -> Table:
    money, every = entry.model.currency, -(-len(sizes) // _MOST_SIZES)
    headings = ["Capacity [kWh]", f"Investment [{money}]", f"Saving [{money}/year]", f"NPV [{money}]", "IRR"]
    rows = [
        [
            *(short(size.capacity), number(size.investment), number(size.saving), number(size.npv)),
            *(
                percent(size.irr),
                fixed(size.payback),
                percent(size.self_consumption),
                percent(size.self_sufficiency),
            ),
        ]
        for size in sizes.itertuples()
        if size.Index % every == 0 or size.capacity == entry.outputs["best_capacity"]
    ]
    title = ("Some of the sizes" if every > 1 else "The sizes") + f" in {entry.package}" * named
    return Table([*headings, "Payback [year]", "Self-consumption", "Self-sufficiency"], rows, title)


def _tables(title: str, kind: Any, columns: dict[str, dict[str, Any]], currency: str) -> Iterator[Table]:
    """The outputs that say something, a column each package; as several tables where there are many."""

    def cell(name: str, outputs: dict[str, Any]) -> str:
        return percent(outputs.get(name)) if name in _SHARES else number(outputs.get(name))

    shown = {
        name: field
        for name, field in fields(kind).items()
        if field.lazy and field.kind != "bool" and not name.startswith("year_")
        if any(outputs.get(name) for outputs in columns.values())
    }
    names = list(columns)
    for first in range(0, len(names) * bool(shown), _MOST_COLUMNS):
        part = names[first : first + _MOST_COLUMNS]
        rows = [
            [words(name), field.description, unit_label(field.unit, currency)]
            + [cell(name, columns[package]) for package in part]
            for name, field in shown.items()
        ]
        yield Table(["Indicator", "Meaning", "Unit", *part], rows, title + ", continued" * bool(first))


def _indicator_blocks(result: Result, found: list[Appraised]) -> Iterator[Block]:
    blocks: list[Block] = []
    for each in found:
        if each.compared:
            columns = {entry.package: entry.comparison for entry in each.compared}
            blocks += _tables(
                f"{each.name}: against {each.entries[0].package}", Comparison, columns, each.currency
            )
    if len(result.models) == 1 and found:
        kind = type(max(found, key=lambda each: each.producer).entries[0].model)
        columns = {each.name: each.entries[0].outputs for each in found}
        blocks += _tables("Results over the period", kind, columns, found[0].currency)
    for each in found if len(result.models) > 1 else ():
        columns = {entry.package: entry.outputs for entry in each.entries}
        blocks += _tables(
            f"{each.name}: over the period", type(each.entries[0].model), columns, each.currency
        )
    for name, entries in entries_of(result, Indicators).items():
        columns = {entry.package: entry.outputs for entry in entries}
        blocks += _tables(f"{name}: technical and environmental", Indicators, columns, currency_of(result))
    blocks += _run_totals(result)
    yield from blocks
    if blocks:
        yield Note(f"A row that is zero or undefined throughout is left out; {UNDEFINED} is undefined.")


def _run_totals(result: Result) -> Iterator[Table]:
    """What the plant's models, and the user's own, have added up."""
    found: dict[tuple[str, str, str], dict[str, Any]] = {}
    for package, models in result.summary["packages"].items():
        for model, outputs in models.items():
            node = result._system.packages[package].models[model]
            for name, value in (
                () if issubclass(node.kind, Statement | Indicators | BatterySizing) else outputs.items()
            ):
                field = node.ports[name].field
                if field.lazy or "so far" in field.description:
                    unit = unit_label(field.unit, currency_of(result, package, model))
                    found.setdefault((f"{model}.{name}", field.description, unit), {})[package] = value
    names = [package for package in result.models if any(values.get(package) for values in found.values())]
    for first in range(0, len(names), _MOST_COLUMNS):
        part = names[first : first + _MOST_COLUMNS]
        rows = [
            [*key, *(number(values.get(p)) for p in part)]
            for key, values in found.items()
            if any(values.values())
        ]
        yield Table(
            ["Output", "Meaning", "Unit", *part], rows, "At the end of the run" + ", continued" * bool(first)
        )

"""What a form needs in order to ask for the figures."""

from pydantic import Field

from warranty.advice import defaults
from warranty.advice.schema import Figures, FileData
from warranty.data.table import tabulate
from warranty.schema.base import Double, Output
from warranty.schema.close_request import OfferTerms
from warranty.schema.ledger import Ledger
from warranty.text.findings import sentence
from warranty.text.inputs.figures import CLOSE_FIGURES, FIGURES, GROUP_TITLES, OWN_FIGURES, Figure, FigureKind

_UNIT = "For a time or a lag: its unit. Absent if the file shows none."


class FormChoice(Output):
    """One value of a choice."""

    value: str = Field(description="What to send.")
    label: str = Field(description="What to show.")


class FormPart(Output):
    """One number of a figure that has several. They are given together or not at all."""

    name: str = Field(description="Its field within the figure.")
    label: str = Field(description="Its caption. The parts' captions read as one sentence.")
    kind: str = Field(description="As a figure's kind.")
    unit: str | None = Field(None, description=_UNIT)


class FormFigure(Output):
    """One figure of POST /v1/requests."""

    name: str = Field(description="Its field.")
    label: str = Field(description="Its caption, by which plain messages also name it.")
    description: str = Field(description="What it means.")
    kind: str = Field(
        description="money, time, share (from 0 to 1), count, number, text, switch, choice, counts (a list), "
        "lag (a mean, or shares) or parts. More may be added."
    )
    unit: str | None = Field(None, description=_UNIT)
    group: str = Field(description="main, market, offer, field, life or forecast. More may be added.")
    group_title: str = Field(description="That group's heading.")
    required: bool = Field(description="Whether it must be given.")
    shared: bool = Field(description="Whether all the products of a catalogue can share it.")
    default: str | None = Field(None, description="What stands in for it, in words.")
    choices: list[FormChoice] | None = Field(None, description="With kind choice: its values.")
    parts: list[FormPart] | None = Field(None, description="With kind parts: its numbers.")


class FormDefaults(Output):
    """What a form needs to know to ask for the figures."""

    time_unit: str | None = Field(None, description="The unit to ask for lengths in. Absent if the file shows none.")
    claim_cost: Double | None = Field(
        None, description="The claim cost that the file's claims give, in currency. If absent, it is the unit cost."
    )
    covered_until_today: bool = Field(description="Whether failures are taken to come back up to today's warranty.")
    takes_lags: bool = Field(
        description="Whether the data is cohorts or a ledger, so that sales_lag and reporting_lag apply."
    )
    needs_life: bool = Field(description="Whether no unit of any product has failed yet, so that life must be given.")
    figures: list[FormFigure] = Field(default_factory=list, description="Every figure that applies to this reading.")
    close_figures: list[FormFigure] | None = Field(
        None,
        description="Where the reading has a ledger: the figures of POST /v1/requests/close. Those named offer/… go "
        "within its offer.",
    )


def form_defaults(reading: FileData, time_unit: str | None) -> FormDefaults:
    unit, is_closed = defaults.time_unit(reading, time_unit), defaults.suits_a_close(reading)
    takes_lags = is_closed or bool(reading.data.cohorts)
    unfit = {name for name, figure in FIGURES.items() if figure.kind == "lag" and not takes_lags}
    unfit |= set() if is_closed else {"inflation"}
    return FormDefaults(
        time_unit=unit,
        claim_cost=reading.mean_claim_cost or None if is_closed else defaults.claim_cost(reading),
        covered_until_today=reading.from_claims,
        takes_lags=takes_lags,
        needs_life=not (is_closed or tabulate(reading.data).failures),
        figures=[
            _asked(name, figure, unit, is_required=Figures.model_fields[name].is_required())
            for name, figure in FIGURES.items()
            if name not in unfit
        ],
        close_figures=_of_a_close(reading.ledger) if reading.ledger else None,
    )


def _of_a_close(ledger: Ledger) -> list[FormFigure]:
    has_cover = any(sale.cover for sale in ledger.sales)
    figures = CLOSE_FIGURES | {f"offer/{name}": FIGURES[name] for name in OfferTerms.model_fields}
    return [
        _asked(name, figure, "months", is_required=name == "today" and not has_cover)
        for name, figure in figures.items()
    ]


def _asked(name: str, figure: Figure, time_unit: str | None, *, is_required: bool) -> FormFigure:
    units: dict[FigureKind, str | None] = {"time": time_unit, "lag": time_unit}
    parts = [
        FormPart(name=part, label=label, kind=kind, unit=units.get(kind))
        for part, (label, kind) in figure.parts.items()
    ]
    return FormFigure(
        name=name,
        label=sentence(figure.label.removeprefix("the ").strip("“”")),
        description=f"{figure.description}.",
        kind=figure.kind,
        unit=units.get(figure.kind),
        group=figure.group,
        group_title=GROUP_TITLES[figure.group],
        required=is_required,
        shared=name not in OWN_FIGURES,
        default=figure.default or None,
        choices=[FormChoice(value=value, label=label) for value, label in figure.choices.items()] or None,
        parts=parts or None,
    )

"""An answer as HTML, for a notebook. Every text is escaped, since names and headers come from users' files."""

from html import escape

from pydantic import BaseModel

_MOST_ITEMS = 24
# What a reader must not miss. The other blocks are folded.
_OPEN = ("optimum", "provision", "sensitivity", "warnings", "defaults", "notes")


def as_html(model: BaseModel) -> str:
    rows, blocks = [], []
    for name, value in model:
        about = escape(type(model).model_fields[name].description or "")
        if value is None or value == []:
            continue
        if isinstance(value, BaseModel | list):
            opening = f"<details{' open' * (name in _OPEN)}><summary title='{about}'><b>{name}</b></summary>"
            blocks.append(f"{opening}<div style='margin-left: 1.5em'>{_shown(value)}</div></details>")
        else:
            rows.append(f"<tr><th title='{about}'>{name}</th><td style='text-align: left'>{_shown(value)}</td></tr>")
    return f"<table>{''.join(rows)}</table>" * bool(rows) + "".join(blocks)


def _shown(value: object) -> str:
    if isinstance(value, BaseModel):
        return as_html(value)
    if isinstance(value, list):
        more = [f"and {len(value) - _MOST_ITEMS:,} more"] * (len(value) > _MOST_ITEMS)
        between = ", " if isinstance(value[0], int | float) else "<br>"
        return between.join([*map(_shown, value[:_MOST_ITEMS]), *more])
    if isinstance(value, float):
        return f"{value:,.0f}" if 1e4 <= abs(value) < 1e15 else f"{value:,.4g}"
    # A notebook sets what stands between two dollar signs as mathematics, but not across elements.
    return escape(str(value)).replace("$", "<span>$</span>")

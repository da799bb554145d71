"""The templates of both reports, and the filters that they write numbers and users' text with."""

from jinja2 import Environment, PackageLoader, StrictUndefined

from warranty.data.reach import is_far_beyond_data
from warranty.text import numbers
from warranty.text.wording import OBJECTIVE_NAMES, law_name, plainly, printable, sentence, warning_title

TEMPLATES = Environment(
    loader=PackageLoader("warranty.report"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
TEMPLATES.filters.update(
    counted=numbers.counted,
    law_name=law_name,
    duration=numbers.length,
    method=OBJECTIVE_NAMES.__getitem__,
    money=numbers.money,
    number=numbers.number,
    percent=numbers.percent,
    plainly=plainly,
    printable=printable,
    rough=numbers.rough,
    sentence=sentence,
    warning_title=warning_title,
)
TEMPLATES.tests.update(far_beyond=is_far_beyond_data)

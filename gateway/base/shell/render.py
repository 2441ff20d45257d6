"""Fills a page's template. It may extend the shell's, and use those in its own folder."""

from functools import cache
from pathlib import Path

import jinja2
from fastapi.responses import HTMLResponse

SHELL_TEMPLATES = Path(__file__).with_name("templates")


def render(template: Path, status: int = 200, **facts: object) -> HTMLResponse:
    return HTMLResponse(filled(template, facts), status)


def filled(template: Path, facts: dict[str, object]) -> str:
    return _folder(template.parent).get_template(template.name).render(facts)


@cache
def _folder(templates: Path) -> jinja2.Environment:
    return jinja2.Environment(
        loader=jinja2.FileSystemLoader([templates, SHELL_TEMPLATES]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )

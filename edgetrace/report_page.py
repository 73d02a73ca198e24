"""A result as one HTML file that opens offline, with its figures saved beside it."""

import base64
import io
from pathlib import Path
from typing import TYPE_CHECKING, Any

import jinja2

import edgetrace
from edgetrace import folders
from edgetrace.formatting import as_text
from edgetrace.plotting import PNG_DOTS_PER_INCH, Chart, house_style

if TYPE_CHECKING:
    from edgetrace.results import Result

REPORT_FILE = "report.html"

_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("edgetrace"), autoescape=True, trim_blocks=True, lstrip_blocks=True
)


def write_report(result: "Result", folder: Path) -> Path:
    figures = []
    for chart in result.charts():
        images = _images(chart, ("png", "svg"))
        for extension, image in images.items():
            with folders.replacing(folder / "figures" / f"{chart.name}.{extension}") as draft:
                draft.write_bytes(image)
        figures.append(_embedded(chart, images["svg"]))
    folders.write_text(folder / REPORT_FILE, _render("report.html", result, figures))
    return folder / REPORT_FILE


def notebook_html(result: "Result") -> str:
    figures = [_embedded(chart, _images(chart, ("svg",))["svg"]) for chart in result.charts()[:1]]
    return _render("findings.html", result, figures)


def _images(chart: Chart, extensions: tuple[str, ...]) -> dict[str, bytes]:
    figure = chart.render()
    images = {}
    with house_style():
        for extension in extensions:
            buffer = io.BytesIO()
            # Without a date, the same results give the same file.
            metadata = {"Date": None} if extension == "svg" else None
            figure.savefig(buffer, format=extension, dpi=PNG_DOTS_PER_INCH, metadata=metadata)
            figure.set_layout_engine("none")
            images[extension] = buffer.getvalue()
    return images


def _embedded(chart: Chart, svg: bytes) -> dict[str, str]:
    source = "data:image/svg+xml;base64," + base64.b64encode(svg).decode("ascii")
    return {"caption": chart.caption, "source": source}


def _render(template: str, result: "Result", figures: list[dict[str, Any]]) -> str:
    return _TEMPLATES.get_template(template).render(
        result=result,
        summaries={title: as_text(table) for title, table in result.summaries().items()},
        figures=figures,
        version=edgetrace.__version__,
    )

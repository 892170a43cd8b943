"""Controls that redraw a picture.

`interact` and `Output` can hang papermill and hide errors from it, so we use neither.
"""

from collections.abc import Callable
from typing import Any

import ipywidgets
from matplotlib.figure import Figure

from elrp.display import plain_html
from elrp.views.style import RED, png

LABELS = {"description_width": "initial"}
TABLE_STYLE = "jp-RenderedHTMLCommon"  # JupyterLab's own look for tables


class Panel(ipywidgets.VBox):
    """Controls above whatever `draw` returns for their values. An error shows in place.

    `draw` takes one keyword for each control. It returns a figure, text, anything that has an
    HTML display, or a tuple of those with at most one figure.
    """

    def __init__(self, draw: Callable[..., Any], /, **controls: Any) -> None:
        self.draw, self.controls = draw, controls
        self.error: Exception | None = None
        self.picture = ipywidgets.Image(format="png", layout={"max_width": "100%"})
        self.text = ipywidgets.HTML().add_class(TABLE_STYLE)
        for name, control in controls.items():
            control.description = control.description or name.replace("_", " ")
            control.observe(self.refresh, "value")
        row = ipywidgets.HBox(list(controls.values()), layout={"flex_flow": "row wrap"})
        super().__init__([row, self.picture, self.text], layout={"align_items": "flex-start"})
        self.refresh()

    def refresh(self, _: object = None) -> None:
        """Draw again, for the controls' present values."""
        try:
            drawn = self.draw(**{name: control.value for name, control in self.controls.items()})
            parts = drawn if type(drawn) is tuple else (drawn,)
            picture = b"".join(png(part) for part in parts if isinstance(part, Figure))
            text = "".join(_html(part) for part in parts if not isinstance(part, Figure))
            self.error = None
        except Exception as error:  # a class should see what went wrong, and carry on
            self.error, picture = error, b""
            text = f'<div style="color:{RED}">{_html(f"{type(error).__name__}: {error}")}</div>'
        self.picture.value, self.text.value = picture, text
        self.picture.layout.display = None if picture else "none"

    def __repr__(self) -> str:
        return f"Interactive: {', '.join(self.controls)} (run the notebook to use the controls)"


def slider(value: float, low: float, high: float, step: float = 1, label: str = "") -> Any:
    """A slider that redraws when it is let go; of whole numbers if all four numbers are whole."""
    options = {"description": label, "continuous_update": False, "style": LABELS}
    if all(isinstance(number, int) for number in (value, low, high, step)):
        return ipywidgets.IntSlider(value, low, high, step, **options)
    return ipywidgets.FloatSlider(
        value, min=low, max=high, step=step, readout_format=".3f", **options
    )


def choice(options: Any, value: Any = None, label: str = "") -> Any:
    """A drop-down list, on its first option unless `value` names another."""
    chosen = {} if value is None else {"value": value}
    listed = list(options.items() if isinstance(options, dict) else options)
    return ipywidgets.Dropdown(options=listed, description=label, style=LABELS, **chosen)


def _html(part: Any) -> str:
    if hasattr(part, "_repr_html_"):
        return str(part._repr_html_())
    return f'<p style="white-space:pre-wrap">{plain_html(part)}</p>'

"""Code that runs inside a notebook's kernel, after its last cell, to try its widgets."""

import gc

from matplotlib.text import Text

from elrp.course.widgets import Panel


def extremes(control):
    """The values at either end of a control; none for buttons and uploads."""
    if hasattr(control, "min"):
        return [control.min, control.max]
    if hasattr(control, "options"):
        values = [option[1] if isinstance(option, tuple) else option for option in control.options]
        return [values[0], values[-1]]
    return [False, True] if isinstance(control.value, bool) else []


def smallest_text(figure):
    """Its size in pixels. A panel without a figure has none that is too small."""
    texts = figure.findobj(Text) if figure else []
    points = [text.get_fontsize() for text in texts if text.get_visible() and text.get_text()]
    return min(points) * figure.dpi / 72 if points else float("inf")


def try_every_control():
    """Set each control to its extremes. Each must change the output, and none may fail."""
    for panel in [thing for thing in gc.get_objects() if issubclass(type(thing), Panel)]:
        # The browser measures only the last picture, so it is sent no other.
        with panel.hold_sync(), panel.picture.hold_sync(), panel.text.hold_sync():
            try_controls_of(panel)


def try_controls_of(panel):
    assert panel.error is None, f"{panel}: {panel.error!r}"
    assert smallest_text(panel.renderer.figure) >= 16, f"{panel}: text is too small"
    for name, control in panel.controls.items():
        before = control.value
        seen = {(bytes(panel.picture.value), panel.text.value)}
        for value in extremes(control):
            control.value = value
            assert panel.error is None, f"{name} = {value!r}: {panel.error!r}"
            assert smallest_text(panel.renderer.figure) >= 16, f"{panel}: text is too small"
            seen.add((bytes(panel.picture.value), panel.text.value))
        if extremes(control):
            assert len(seen) > 1, f"{name} changes nothing in {panel}"
            control.value = before

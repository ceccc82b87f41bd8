"""The dashboard under Streamlit's AppTest: what a visitor does, without a browser."""

from functools import cache

from streamlit.components.v2 import manifest_scanner
from streamlit.testing.v1 import AppTest

from tests.browser import PATIENCE, ROOT

#: What a selectbox holds for None.
NONE = "\N{EMPTY SET}"
ANALYSIS_PAGES = [
    "test",
    "weights",
    "diagnostics",
    "models",
    "predict",
    "report",
    "lineup",
    "walkthrough",
]

# Every new AppTest would search all installed packages for components again.
manifest_scanner.scan_component_manifests = cache(manifest_scanner.scan_component_manifests)


def unopened(**query):
    app = AppTest.from_file(ROOT / "app.py", default_timeout=PATIENCE / 1000)
    app.query_params.update(query)
    return app


def start(page="test", **query):
    app = unopened(**query).run()
    return app if page == "test" else go(app, page)


def go(app, page):
    app.switch_page(f"pages/{page}.py").run()
    assert not app.exception
    return app


def press(app, label):
    next(button for button in app.button if button.label == label).click().run()
    assert not app.exception


def paste(app, text):
    control(app, "source").set_value("Paste").run()
    control(app, "pasted").set_value(text).run()


def upload(app, name, content):
    control(app, "source").set_value("Upload").run()
    control(app, "upload").upload(name, content).run()


def metric(app, label):
    assert not app.exception
    return next(metric.value for metric in app.metric if metric.label == label)


def control(app, name):
    """The widget that shows the value of this name. Its key changes whenever it is replaced."""
    (found,) = controls(app, name)
    return found


def controls(app, name):
    return [node for node in app._tree if (getattr(node, "key", "") or "").startswith(f"{name}--")]


def session(app):
    assert not app.exception
    return app.session_state["session"]

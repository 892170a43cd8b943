"""The lessons in JupyterLab. This is a package so that its tests can share one server."""

# SPDX-License-Identifier: GPL-2.0
"""Sphinx's settings, for "make html"."""

project = "modbus_rtu"
author = "The modbus_rtu authors"
highlight_language = "none"
exclude_patterns = ["man"]
html_show_copyright = False
html_show_sourcelink = False
html_theme_options = {"description": "Modbus RTU as a part of Linux", "page_width": "1100px"}

# SPDX-License-Identifier: GPL-2.0
project: str = "lifebank"
author: str = "the lifebank maintainers"
html_show_copyright: bool = False
highlight_language: str = "none"

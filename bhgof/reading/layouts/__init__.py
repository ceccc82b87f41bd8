"""A grid to the readings that it allows, one module a layout. Each gives its own evidence."""

from bhgof.reading.layouts import bare, labelled, lists, margins, outline

ALL = (labelled, lists, bare, outline, margins)

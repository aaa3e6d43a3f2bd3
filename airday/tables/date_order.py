"""The ways to read a date such as 01/09/2017. Apart from the parser, which is slow to import."""

from typing import Literal

DateOrder = Literal["dmy", "mdy"]

"""The types of inspection documents in EN 10204."""

from typing import Literal

CertificateType = Literal["2.1", "2.2", "3.1", "3.2"]
#: The types that report on the very lot that is supplied, and are validated by someone independent of production.
SPECIFIC = ("3.1", "3.2")

"""The Windows installer: what builds it, and what tries it under Wine. Neither is part of the wheel."""

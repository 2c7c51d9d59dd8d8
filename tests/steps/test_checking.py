from pytest_bdd import scenarios

scenarios(
    "tolerances.feature",
    "limits-alone.feature",
    "readings.feature",
    "differences.feature",
    "acceptance.feature",
    "plans.feature",
    "variables.feature",
)

from pytest_bdd import scenarios

scenarios(
    "tolerances.feature",
    "readings.feature",
    "differences.feature",
    "acceptance.feature",
    "plans.feature",
    "variables.feature",
)

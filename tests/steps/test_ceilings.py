from pytest_bdd import scenarios

scenarios("ceilings.feature")

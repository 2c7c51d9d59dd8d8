from pytest_bdd import scenarios

scenarios("lots.feature", "holds.feature", "heats.feature", "deliveries.feature", "certificates.feature")

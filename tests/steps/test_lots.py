from pytest_bdd import scenarios

scenarios(
    "lots.feature", "holds.feature", "heats.feature", "amending.feature", "deliveries.feature", "certificates.feature"
)

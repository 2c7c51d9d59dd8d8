from pytest_bdd import scenarios

scenarios("rejections.feature", "people.feature")

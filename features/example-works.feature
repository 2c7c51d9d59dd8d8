Feature: Practising apart from the real works
  The real company is Real Springs. It has a signing key, and its certificate numbers begin with RS/.

  Scenario: An example takes neither the real key nor a real number
    Given the real works has issued RS/000001
    When the example lot is certified in an example works
    Then that certificate is EXAMPLE-000001, is marked as an example, and is not signed with the real key
    And the next real certificate is RS/000002

  Scenario: An example's records and a real company are never joined
    Given the real works has issued RS/000001
    When the example lot is certified in an example works
    Then the real company cannot certify in the example's records
    And the example's company cannot certify in the real records

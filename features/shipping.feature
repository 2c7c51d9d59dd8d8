Feature: A lot that an ERP has opened
  The ERP opens lot 2611 before it has any readings, and then follows its state.

  Background:
    Given the ERP has opened the lot with 200 springs of the heat H-88

  Rule: The readings get the details with which the lot was opened

    Scenario: A good sample
      When a good sample is recorded for 200 springs, with no heat
      Then the ERP has been told: open, accepted
      And the ERP may ship the lot

    Scenario: Leaving the heat out escapes no hold
      Given the works has stopped the heat H-88
      When a good sample is recorded for 200 springs, with no heat
      Then the ERP has been told: open, held
      And the ERP may not ship the lot

    Scenario: Readings for another lot size are refused
      When a good sample is recorded for 180 springs, with no heat
      Then the ERP has been told: open
      And the inspector reads "the lot size is 200, not 180"

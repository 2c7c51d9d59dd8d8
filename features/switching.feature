Feature: The switching rules of IS 2500 (Part 1)

  Scenario: A run of lots passes through every severity
    Given the spring is coiled from rolled bar
    And the drawing lists F1 = { length = 310 }
    When 14 good lots are recorded
    And the quality manager decides to reduce
    Then I am told "switching score of 30"
    When 1 good lots are recorded
    Then the next lot gets normal inspection
    When the quality manager decides to reduce
    Then the next lot gets reduced inspection
    When 1 bad lots are recorded
    Then the next lot gets normal inspection
    When 2 bad lots are recorded
    Then the next lot gets tightened inspection
    When 5 good lots are recorded
    Then the next lot gets normal inspection
    When 7 bad lots are recorded
    Then the next lot gets discontinued inspection
    When 1 good lots are recorded
    Then I am told "is discontinued"
    When the quality manager decides to restart
    Then the next lot gets tightened inspection

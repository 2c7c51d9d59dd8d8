Feature: Limits for hot-coiled springs, IS 7906 (Part 5)
  The spring has a bar of 25 mm, a mean diameter of 130 mm, 8 active coils and a free length of 370 mm.

  Scenario Outline: Clause <clause> limits <what>
    Given the spring is coiled from <bar> bar
    And the drawing lists <entry>
    Then the limits are <limits>, by clause <clause>

    Examples:
      | clause | what                 | bar      | entry                 | limits           |
      | 6.4    | the tip's protrusion | rolled   | tip = {}              | ≤ 5.000          |
      | 7.1.2  | the finished bar     | machined | d = {}                | 24.750 to 25.250 |
      | 7.2    | the outside diameter | rolled   | De = {}               | 153.00 to 157.00 |
      | 7.3    | the total coils      | machined | nt = {}               | 9.386 to 9.614   |
      | 7.4    | squareness           | rolled   | e1 = {}               | ≤ 11.10          |
      | 7.4    | parallelism          | machined | e2 = {}               | ≤ 2.325          |
      | 7.5    | the free length      | rolled   | L0 = {}               | 360.48 to 379.52 |
      | 7.6    | the rate             | rolled   | R = {}                | 200.4 to 235.8   |
      | 7.7    | the solid length     | rolled   | Lc = {}               | ≤ 232.3          |
      | 7.8    | the force            | rolled   | F1 = { length = 310 } | 11327 to 14843   |
      | 7.8    | the force            | machined | F1 = { length = 310 } | 11678 to 14492   |
      | 7.11   | the bow              | machined | bow = {}              | ≤ 1.850          |

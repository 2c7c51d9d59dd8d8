Feature: Customers' languages and scripts
  A lot of 200 was accepted on a sample of 50 good springs.

  Background:
    Given an accepted lot

  Rule: A paper is in the language or the pair that is asked for

    Scenario Outline: The label in <language>
      Then its label in <language> says "<words>"

      Examples:
        | language | words                                 |
        | de       | Federn 200 von 200 i. O.              |
        | hi       | 200 में से 200 ठीक                    |
        | de+en    | 200 von 200 i. O. 200 good of 200     |

    Scenario: A works mends one word, and the others stay
      Given the works' German has "Charge" for the word "Lot" on a label
      Then its label in de says "Teil HS-1 Charge L1"

  Rule: No certificate is issued with a character that cannot be printed

    Scenario: A character that no font has spends no number
      Given the computer has no fonts
      Then a certificate for the customer 弹簧 is refused with "no font here can print 弹"
      When a font that has 弹簧 is put into the settings
      Then a certificate for the customer 弹簧 has the number C-000001

"""Past lots from a register: judging each, asking what they have in common once, and storing them."""

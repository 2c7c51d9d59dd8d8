"""The form's own words for the faults whose remedy names keys of the part file."""

from springqc.base.messages import Message

#: By the code of the part file's fault.
IN_THE_FORM = {
    "value.missing": Message("part-form.needed", "this is needed"),
    "limit.needs-own-figures": Message("part-form.no-limits", "type the drawing's limits, or choose “OK or not OK”"),
    "characteristic.at-least-without-share": Message(
        "part-form.no-share", "“Fewest springs of a share” needs a share, such as 2%, under “Only on”"
    ),
    "characteristic.per-with-springs": Message(
        "part-form.per-with-springs",
        "a test of a lot, a heat or a type has one result, and so no test point, “Only on”, groups or variables "
        "plan; remove these, or choose springs under “Tested for”",
    ),
    "characteristic.sample-with-variables": Message(
        "part-form.sample-with-variables", "a variables plan sets the number of springs; empty “Only on”"
    ),
    "characteristic.limits-twice": Message(
        "part-form.limits-twice", "it has limits as drawn, and figures under “More” too; keep one or the other"
    ),
    "characteristic.not-two-readings": Message("part-form.not-two", "name two readings, as in L0; L0_after"),
    "part-sampling.agreed-incomplete": Message(
        "part-form.agreed-incomplete", "an agreed plan needs its sample size n, and an Ac below that"
    ),
    "part-sampling.variables-incomplete": Message(
        "part-form.variables-incomplete", "give the sample size n and the constant k from your table"
    ),
    "part-sampling.ceiling-on-a-sample": Message(
        "part-form.ceiling-on-nothing",
        "a class has a ceiling, but none of its rows is tested on every spring; empty its “Most that may fail”",
    ),
    "part-file.unknown-class": Message("part-form.class-without-plan", "choose an AQL or a plan for each class"),
    "part-file.empty": Message("part-form.empty", "give the spring's dimensions, or add a characteristic"),
    "part-file.form-not-named": Message("part-form.form-not-named", "give the name of its sheets' form with its text"),
    "part-form-file.not-sent": Message("part-form.form-without-text", "give the form's text too, or empty this"),
    "limit.guard-without-uncertainty": Message(
        "part-form.guard-without-uncertainty", "no row has an uncertainty; give one under its “More”"
    ),
}

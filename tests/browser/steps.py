"""Steps that the tests of a bed's page share."""


def open_tab(browser, bed, tab):
    browser.run("location.hash = arguments[0];", f"{bed}/{tab}")
    browser.wait_for(f'.tabs .chosen[href="#{bed}/{tab}"]')


def bed_of(ward, bed):
    return ward.api.get(f"beds/{bed}")


def change_patient(ward, bed, **changes):
    body = {"revision": bed_of(ward, bed)["revision"], **changes}
    ward.api.call("PATCH", f"beds/{bed}/patient", json=body)

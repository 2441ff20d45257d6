"""Pages in a real browser, as their users work them."""

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.support.services.served import PASSWORD
from tests.support.services.terminals import lat_lon

HEAR_NOTES = """
window.notes = [];
const start = OscillatorNode.prototype.start;
OscillatorNode.prototype.start = function (at) {
  notes.push(this.frequency.value);
  start.call(this, at);
};"""
WCAG_AA = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]
# Afterwards `lost` gives when the page first said so, and how much it still drew as current.
WATCH_FOR_LOSS = """() => {
  const known = ".track [data-state]:not([data-state=unknown]), .lit";
  const sight = () => ({at_ms: Date.now(), current: document.querySelectorAll(known).length});
  const says = () => document.body.innerText.includes("Contact lost");
  window.lost = new Promise((seen) => setInterval(() => says() && seen(sight()), 50));
}"""


def sound(page):
    """No WCAG AA violation, no script error, and no user's text has been run as a script.

    On a busy machine the scan can hold the page for so long that it loses contact for a moment.
    So what follows must not count on a part of the diagram that was chosen before it.
    """
    # From the top, or a control that has scrolled half under the fixed bar counts as too small.
    scrolled = page.evaluate("() => { const y = scrollY; scrollTo(scrollX, 0); return y; }")
    found = Axe().run(page, options={"runOnly": WCAG_AA, "resultTypes": ["violations"]})
    page.evaluate("(y) => scrollTo(scrollX, y)", scrolled)
    assert found.violations_count == 0, found.generate_report()
    assert page.page_errors() == []
    assert page.evaluate("window.ran ?? document.querySelector('body script')") is None


def signed_in(browser, box, role="operator", path="/console"):
    page = browser.new_context(base_url=box.url).new_page()
    page.goto(path)
    page.get_by_label("Name").fill(role)
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Sign in").click()
    expect(page.locator("#contact")).to_have_text("Live")
    return page


def confirm(page, button):
    page.get_by_role("button", name=f"{button}…").first.click()
    page.get_by_role("dialog").get_by_role("button", name=button).click()


class Phone:
    def __init__(self, browser, box, north_m=900, **options):
        self.context = browser.new_context(
            base_url=box.url,
            viewport={"width": 360, "height": 640},
            permissions=["geolocation"],
            **options,
        )
        self.context.add_init_script(
            "window.buzzes = []; navigator.vibrate = (pattern) => buzzes.push(pattern)"
        )
        self.walk_to(north_m)
        self.page = self.context.new_page()
        self.body, self.button = self.page.locator("body"), self.page.locator("#hold")

    def enrol(self, code):
        self.page.goto(f"/terminal#link={code}")
        self.page.locator("#enrol button").click()
        return self

    def walk_to(self, north_m):
        latitude, longitude = lat_lon(0, north_m)
        self.context.set_geolocation({"latitude": latitude, "longitude": longitude, "accuracy": 8})

    def shows(self, screen, *texts):
        expect(self.body).to_have_attribute("data-screen", screen)
        for text in texts:
            expect(self.body).to_contain_text(text)

    def hold(self):
        self.button.hover()
        self.page.mouse.down()
        expect(self.button).to_be_hidden()
        self.page.mouse.up()

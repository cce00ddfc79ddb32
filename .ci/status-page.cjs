// Tests of the status page, against the live run that .ci/monitoring starts.

const assert = require("node:assert/strict");
const { after, before, test } = require("node:test");
const { chromium } = require("playwright-core");

const { PAGE, CHROMIUM, HOSTILE_NAME, SCREENSHOTS } = process.env;
const DESK = { width: 1100, height: 800 };
const PHONE = { width: 360, height: 740 };

let browser;
before(async () => {
  const offline = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1";
  browser = await chromium.launch({ executablePath: CHROMIUM, args: [offline, "--no-proxy-server", "--disable-quic"] });
});
after(() => browser.close());

/** Opens the page, with `edit` applied to each status that it fetches, and checks it after `inspect`. */
async function visit(name, viewport, edit, inspect) {
  const page = await browser.newPage({ viewport });
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => /Content Security/.test(message.text()) && faults.push(message.text()));
  page.on("request", (request) => request.url().startsWith(PAGE) || faults.push(request.url()));
  if (edit) {
    await page.route("**/status.json", async (route) => route.fulfill({ json: edit(await (await fetch(`${PAGE}/status.json`)).json()) }));
  }
  await page.goto(PAGE);
  await page.waitForSelector("#state.live");
  await inspect(page);
  if (SCREENSHOTS) await page.screenshot({ path: `${SCREENSHOTS}/${name}.png`, fullPage: true });
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), viewport.width);
  assert.equal(await page.evaluate(() => /NaN|undefined|null|Infinity/.exec(document.body.innerHTML)), null);
  assert.deepEqual(faults, []);
  await page.unrouteAll({ behavior: "ignoreErrors" });
  await page.close();
}

const names = (page) => page.locator("#workers td:first-child").allTextContents();

/** Which of the parts that depend on the job are shown. */
const visible = (page) => page.locator(":is(#alarm, #finds, #whole, #part):visible").evaluateAll((all) => all.map(({ id }) => id));

test("a live run shows its progress, plots and fleet", () =>
  visit("live", DESK, null, async (page) => {
    assert.match(await page.textContent("#percent"), /^\d+\.\d%$/);
    assert.match(await page.textContent("#left"), / left/);
    assert.match(await page.textContent("#checked"), /%.*aim 20%/);
    assert.equal(await page.textContent("#size"), "2 workers, 2 threads");
    assert.deepEqual(await visible(page), ["whole"]);
    await page.waitForSelector("#throughput .curve", { state: "attached" });
    await page.waitForSelector("#ratios line.golden", { state: "attached" });
    // n_20 / n_19 = 37396 / 22464
    await page.locator("#ratios title", { hasText: "g = 20: 1.664708" }).waitFor({ state: "attached" });
    const curve = await page.getAttribute("#throughput .curve", "points");
    await page.waitForSelector(`#throughput .curve:not([points="${curve}"])`, { state: "attached" });
  }));

test("a worker's name is text, on a phone too", () =>
  visit("phone", PHONE, null, async (page) => {
    assert.deepEqual(await names(page), [HOSTILE_NAME, "steady"]);
    assert.equal(await page.locator("img").count(), 0);
  }));

for (const [device, viewport] of Object.entries({ desk: DESK, phone: PHONE })) {
  const multiply = (status) => {
    const copy = (index) => ({ ...status.workers[0], name: `node${index}.${"x".repeat(index % 90)}`, threads: 128, rate: 127 });
    const workers = Array.from({ length: 1000 }, (_, index) => copy(index));
    Object.assign(workers[0], { state: "barred", rate: 0, last_contact: null });
    return { ...status, workers };
  };
  test(`a thousand workers can be searched and listed on a ${device}`, () =>
    visit(`thousand-${device}`, viewport, multiply, async (page) => {
      assert.match(await page.textContent("#states"), /^1 barred, 999 /);
      assert.equal((await names(page)).length, 20);
      await page.click("#more");
      assert.equal((await names(page)).length, 1000);
      await page.click("#more");
      await page.fill("#filter", "node900");
      assert.deepEqual(await names(page), ["node900."]);
      await page.fill("#filter", "");
    }));
}

/** Turns a status into that of a search for Eliahou semigroups. Most of its genera have none. */
const search = (counterexamples) => (status) => ({
  ...status,
  job: "genus=0..319 frobenius=1..319 multiplicity=14..80 only=eliahou",
  whole_tree: false,
  final_counts: ["0", "0", "1", "0", "1", "2", "0"],
  finds: { count: 4, least_wilf_number: counterexamples.length ? -1 : 35, counterexamples },
});

test("a part of the tree is named in full, and is not passed off as n_g", () =>
  visit("class", DESK, search([]), async (page) => {
    assert.match(await page.textContent("#job"), /multiplicity=14\.\.80 only=eliahou/);
    assert.equal(await page.textContent("#found"), "4 Eliahou semigroups; the least Wilf number is 35");
    assert.deepEqual(await visible(page), ["finds", "part"]);
    assert.deepEqual([await page.locator("#ratios .dot").count(), await page.locator(".golden").count()], [1, 0]);
  }));

test("a planted counterexample heads the page and its tab, even once the run is out of reach", () =>
  visit("counterexample", PHONE, search(["<14,22,23>_56"]), async (page) => {
    await page.route("**/status.json", (route) => route.abort());
    await page.waitForSelector("#state.unreachable");
    assert.deepEqual(await visible(page), ["alarm", "finds", "part"]);
    assert.equal(await page.textContent("#alarm"), "COUNTEREXAMPLE to Wilf's conjecture: <14,22,23>_56");
    assert.match(await page.title(), /^COUNTEREXAMPLE/);
  }));

test("a run that has only just begun shows what it waits for", () => {
  const unknown = { progress: null, seconds_left: null, cpu_seconds_left: null, last_checkpoint: null };
  const blank = (status) => ({ ...status, ...unknown, rate: 0, workers: [], history: [], final_counts: ["1"] });
  return visit("blank", DESK, blank, async (page) => {
    assert.equal(await page.textContent("#left"), "waiting for workers");
  });
});

test("old figures are not passed off as live when the run is out of reach", () =>
  visit("unreachable", DESK, null, async (page) => {
    await page.route("**/status.json", (route) => route.abort());
    await page.waitForSelector("#state.unreachable");
    assert.match(await page.textContent("#alert"), /No answer/);
  }));

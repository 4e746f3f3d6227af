// Drives the HTML formats in headless Chromium. Run it with "make browser-test".
// CHROMIUM names the browser, and screenshots are left in bin/screenshots.
import assert from "node:assert/strict";
import {execFileSync} from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import {after, before, test} from "node:test";
import {fileURLToPath, pathToFileURL} from "node:url";
import {chromium} from "playwright-core";

const bin = fileURLToPath(new URL("../../bin", import.meta.url));
const work = fs.mkdtempSync(path.join(os.tmpdir(), "mkpatch-browser-"));
const markup = `</script></td><img src=x onerror="document.title='ran'"><!--`;
let browser;

before(async () => {
  const name = process.env.CHROMIUM || "chromium";
  const executablePath = process.env.PATH.split(path.delimiter).map(dir => path.resolve(dir, name)).find(fs.existsSync);
  assert.ok(executablePath, `${name} is not installed; set CHROMIUM to the browser's name or path`);
  browser = await chromium.launch({executablePath, args: ["--disable-gpu", "--disable-quic"]});
});

after(async () => {
  await browser?.close();
  fs.rmSync(work, {recursive: true});
});

function write(name, text) {
  fs.mkdirSync(path.dirname(path.join(work, name)), {recursive: true});
  fs.writeFileSync(path.join(work, name), text);
}

// visit runs check on the page that mkpatch writes for args. The page must log
// no error and load nothing else.
async function visit(args, check) {
  execFileSync(path.join(bin, "mkpatch"), ["-o", "page.html", ...args], {cwd: work});
  const url = pathToFileURL(path.join(work, "page.html")).href;
  const page = await browser.newPage({viewport: {width: 1000, height: 640}, offline: true});
  const faults = [];
  page.on("pageerror", error => faults.push(error.message));
  page.on("console", message => message.type() === "error" && faults.push(message.text()));
  page.on("request", request => request.url() !== url && faults.push(request.url()));
  await page.clock.install();
  await page.goto(url);
  await check(page);
  await page.close();
  assert.deepEqual(faults, []);
}

async function shootBothSchemes(page, name) {
  const backgrounds = new Set();
  for (const colorScheme of ["light", "dark"]) {
    await page.emulateMedia({colorScheme});
    backgrounds.add(await page.evaluate(() => getComputedStyle(document.body).backgroundColor));
    await page.screenshot({path: path.join(bin, "screenshots", `${name}-${colorScheme}.png`)});
  }
  assert.equal(backgrounds.size, 2);
}

const texts = (page, selector) => page.locator(selector).allTextContents();
const moves = page => page.locator("svg g:not(.future)").count();

test("the diff page sets the sides next to each other and folds the rest", async () => {
  const types = Array.from({length: 20}, (_, i) => `    allow 10.0.${i}.0/24;\n`).join("");
  const site = lines => `server {\n${types}    root /srv/www;\n${lines}    index index.html;\n}\n`;
  write("v1/site.conf", site("    listen 80;\n    server_name example.org;\n"));
  write("v2/site.conf", site("    # Clients must use TLS.\n    listen 443 ssl;\n    server_name www.example.org;\n"));
  write("v2/robots.txt", "User-agent: *\nDisallow: /private/\n");
  write("v1/logo.png", "\0old");
  write("v2/logo.png", "\0and new");
  await visit(["--format", "html", "v1", "v2"], async page => {
    await shootBothSchemes(page, "diff");
    assert.deepEqual(await texts(page, "nav a"), ["logo.png", "robots.txt", "site.conf"]);
    await page.click("nav >> text=site.conf");
    assert.equal(await page.locator(":target > summary b").textContent(), "site.conf");

    const row = page.locator("tr", {hasText: "listen 80"});
    assert.deepEqual(await texts(row, "th"), ["23", "24"]);
    assert.deepEqual(await texts(row, "mark"), ["80", "443 ssl"]);
    const [left, right] = await Promise.all([".del", ".ins"].map(side => row.locator("td" + side).boundingBox()));
    assert.ok(left.y === right.y && left.x + left.width <= right.x);

    const folded = page.getByText("10.0.5.0").first();
    assert.equal(await folded.isVisible(), false);
    await page.click("text=19 unchanged lines");
    assert.equal(await folded.isVisible(), true);
  });
});

test("markup and long lines stay text within the page", async () => {
  const long = "x".repeat(5000);
  await visit(["--format", "html", "-L", markup, "--strings", markup, long], async page => {
    assert.equal(await page.title(), `${markup} → new`);
    assert.equal(await page.locator("img, script").count(), 0);
    assert.deepEqual(await texts(page, "td"), [markup + "no newline", long + "no newline"]);
    assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
  });
  await visit(["--format", "graph", "--by", "line", "--strings", markup, "b"], async page => {
    assert.equal(await page.locator("img").count(), 0);
    assert.deepEqual(await texts(page, "#script li"), ["- " + markup, "+ b"]);
  });
});

test("the graph steps, goes back, plays and pauses", async () => {
  await visit(["--format", "graph", "--strings", "ABCABBA", "CBABAC"], async page => {
    assert.equal(await moves(page), 0);
    assert.ok(await page.isDisabled("#back"));
    for (let i = 0; i < 6; i++) await page.click("#step");
    assert.deepEqual(await texts(page, "#rounds span:not(.future)"),
      ["k=0 (0, 0)", "k=-1 (0, 1)", "k=1 (1, 0)", "k=-2 (2, 4)", "k=0 (2, 2)", "k=2 (3, 1)"]);
    assert.equal(await page.locator("svg .furthest:not(.future)").count(), 5);
    await shootBothSchemes(page, "graph-midway");

    await page.click("#back");
    assert.equal(await moves(page), 5);
    assert.match(await page.textContent("#caption"), /^d = 2, k = 0: insert “C” at \(1, 0\), then follow a snake of 1/);
    await page.keyboard.press("ArrowLeft");
    assert.equal(await moves(page), 4);

    await page.click("#play");
    await page.clock.runFor(1300);
    await page.click("text=Pause");
    const paused = await moves(page);
    assert.ok(paused > 5);
    await page.clock.runFor(5000);
    assert.equal(await moves(page), paused);
    assert.equal(await page.isVisible("#path"), false);

    await page.click("text=Play");
    await page.clock.runFor(30000);
    assert.ok(await page.isVisible("#path") && await page.isDisabled("#step"));
    assert.equal(await page.textContent("#play"), "Play");
    assert.equal(await page.textContent("#caption"), "The shortest path has 5 edits.");
    assert.deepEqual(await texts(page, "#script li"), ["- A", "- B", "  C", "+ B", "  A", "  B", "- B", "  A", "+ C"]);
    await shootBothSchemes(page, "graph");
  });
});

test("the graph ends for the smallest and the largest input", async () => {
  for (const [old, next, edits] of [["", "", 0], ["a".repeat(100), "b".repeat(100), 200]]) {
    await visit(["--format", "graph", "--strings", old, next], async page => {
      await page.press("#frame", "End");
      assert.equal(await page.textContent("#caption"), `The shortest path has ${edits} edits.`);
    });
  }
});

test("the graph has room for the labels of lines", async () => {
  const args = ["--format", "graph", "--by", "line", "--strings"];
  await visit([...args, "listen 80;\nroot /srv/www/example;\n}\n", "listen 443;\nroot /srv/www/example;\n日本語のテキストです\n}\n"], async page => {
    await page.press("#frame", "End");
    await shootBothSchemes(page, "graph-lines");
    assert.deepEqual(await page.evaluate(() => {
      const svg = document.querySelector("svg"), frame = svg.getBoundingClientRect();
      const outside = box => box.left < frame.left || box.top < frame.top || box.right > frame.right;
      return [...svg.querySelectorAll("text")].filter(t => outside(t.getBoundingClientRect())).map(t => t.textContent);
    }), []);
  });
});

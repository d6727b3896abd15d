// The page of `dump --html`, in a browser.

import { pathToFileURL } from "node:url";
import { compile } from "lanegen";
import { chromium } from "playwright-core";
import { expect, test } from "vitest";
import { needsFile } from "../support/needs.js";
import { KERNELS, project } from "./support.js";

const CHROMIUM = "/usr/bin/chromium";

test("names keep to one line beside an open cell at any width, and the filter picks rows", async (context) => {
  needsFile(context, CHROMIUM, "Chromium");
  const { lanegen, path } = project(context, { "k.r2r": compile(KERNELS).image });
  lanegen("dump k.r2r --html k.html");
  const browser = await chromium.launch({ executablePath: CHROMIUM });
  context.onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const names = page.locator(".grid tbody th:visible");
  for (const width of [390, 1000, 1400]) {
    await page.setViewportSize({ width, height: 800 });
    await page.goto(pathToFileURL(path("k.html")).href);
    await page.locator(".grid a").first().click();
    expect(await page.locator("section:visible pre").textContent()).toContain("ret");
    for (const name of await names.all()) expect((await name.boundingBox()).height).toBeLessThan(30);
    expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(width);
    await page.locator("section:visible > a").click();
  }
  await page.getByRole("searchbox").fill(" ST");
  expect((await names.allTextContents()).sort()).toEqual(["first", "step"]);
  await page.getByRole("searchbox").fill("");
  expect(await names.count()).toBe(3);
});

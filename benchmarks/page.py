"""How soon the page answers in Chromium, beside the command that it offers: python benchmarks/page.py

It then makes 200 quick changes, checks the last answer against that command, and follows the server's memory.
It exits with status 1 if a target is missed.
"""

import json
import os
import random
import shlex
import shutil
import subprocess
import sys
import time
from statistics import median

import psutil
from measure import ORBITFALL, cost_of, print_hardware, print_head, print_row
from playwright.sync_api import Page, sync_playwright

HEIGHTS_KM = (460, 480, 520, 540, 560)  # of the page's example, with its 500 samples
STAGES = {  # the section that each stage makes current, and the share of the command's time that it may take
    "The nominal decay": ("lifetime", 0.1),
    "The band and the verdicts": ("verdicts", 0.5),
    "The remedies and the window": ("remedies", None),
}
CHANGES, CHANGES_A_ROUND = 200, 25
LONGEST_PAUSE_MS = 250  # so that work is dropped before it starts, in its first stage, and among its samples
MOST_GROWTH = 0.05  # of the memory, from the first half of the changes to the second
PATIENCE_MS = 600_000


def wait_for(page: Page, section: str) -> None:
    script = """id => new Promise(resolve => {
        const section = document.getElementById(id);
        const check = () => section.ariaBusy === "false" && resolve();
        new MutationObserver(check).observe(section, {attributes: true});
        check();
    })"""
    page.evaluate(script, section)


def slide(page: Page, height_km: int) -> None:
    script = "(slider, km) => { slider.value = km; slider.dispatchEvent(new Event('input')) }"
    page.eval_on_selector("#height", script, height_km)


def offered(page: Page) -> list[str]:
    return [*ORBITFALL, *shlex.split(page.get_by_role("group", name="Command").text_content() or "")[1:]]


def cpu_s(server: psutil.Process) -> float:
    return sum(server.cpu_times()[:2])


def is_quick(page: Page, server: psutil.Process) -> bool:
    """Print the time from a move of the slider to each stage. Each height runs on the page, and then as a command."""
    commands, times_s = [], {name: [] for name in STAGES}
    for height_km in HEIGHTS_KM:
        began_s, began_cpu_s = time.perf_counter(), cpu_s(server)
        slide(page, height_km)
        for name, (section, _) in STAGES.items():
            wait_for(page, section)
            times_s[name].append((time.perf_counter() - began_s, cpu_s(server) - began_cpu_s))
        commands.append(cost_of(offered(page)))
    print_head("Median of five heights", "Wait", "Share of the command's", "CPU time", "Share", "Target")
    wall_s, work_s = median(each.wall_s for each in commands), median(each.cpu_s for each in commands)
    print_row("`orbitfall assess`", f"{wall_s:.2f} s", "", f"{work_s:.2f} s", "", "")
    is_met = True
    for name, (_, target) in STAGES.items():
        cells = []
        for kind in (0, 1):  # the wait, and the CPU time
            share = median(ours[kind] / theirs[kind] for ours, theirs in zip(times_s[name], commands, strict=True))
            cells += [f"{median(ours[kind] for ours in times_s[name]):.2f} s", f"{share:.2f}"]
            is_met &= target is None or share <= target
        print_row(name, *cells, target or "")
    return is_met


def is_right(page: Page) -> bool:
    printed = subprocess.run([*offered(page), "--format=json"], capture_output=True, check=True).stdout
    expected = [(row["verdict"], f"is {row['judged_years']:.2f} years") for row in json.loads(printed)]
    shown = page.locator("#verdicts li").all_text_contents()
    return all(word in text and years in text for (word, years), text in zip(expected, shown, strict=True))


def is_steady(page: Page, server: psutil.Process) -> bool:
    """Make the quick changes. The last of each round is answered in full, and the memory is read then."""
    chance, sizes_mib = random.Random(1), []
    for number in range(1, CHANGES + 1):
        slide(page, height_km := chance.randint(400, 600))
        page.wait_for_timeout(chance.uniform(0, LONGEST_PAUSE_MS))
        if number % CHANGES_A_ROUND == 0:
            wait_for(page, "remedies")
            page.wait_for_timeout(500)  # for the collection after an answer
            sizes_mib.append(server.memory_info().rss / 2**20)
    print_head("After changes", *map(str, range(CHANGES_A_ROUND, CHANGES + 1, CHANGES_A_ROUND)))
    print_row("The server's memory, MiB", *(f"{size:.0f}" for size in sizes_mib))
    growth = max(sizes_mib[len(sizes_mib) // 2 :]) / max(sizes_mib[: len(sizes_mib) // 2]) - 1
    is_last_right = str(height_km) in offered(page) and is_right(page)
    print(
        f"\nThe memory grew by {growth:.1%} in the second half. The last answer equals the command's: {is_last_right}"
    )
    return is_last_right and growth <= MOST_GROWTH


if __name__ == "__main__":
    print_hardware()
    command = [*ORBITFALL, "serve", "--port=0", "--no-browser"]
    server = psutil.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, encoding="utf-8")
    try:
        with sync_playwright() as playwright:
            program = os.environ.get("ORBITFALL_CHROMIUM") or shutil.which("chromium")
            page = playwright.chromium.launch(executable_path=program).new_page()
            page.goto(server.stdout.readline().strip())
            page.get_by_text("The answer is complete.").wait_for(timeout=PATIENCE_MS)
            results = [is_quick(page, server), is_steady(page, server)]
    finally:
        server.terminate()
    sys.exit(0 if all(results) else "A target was missed.")

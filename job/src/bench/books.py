"""Seeded books for whole-job benchmarks: books.py FOLDER TRADES writes trades.csv and market.csv."""
import csv
import pathlib
import random
import sys

ASSETS = 200


def write(folder, count):
    """Half Bermudan baskets and half callable notes, quarterly, on 1 to 5 assets, for 1 to 3 years."""
    draw = random.Random(1)
    folder = pathlib.Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    spots = {f"S{i}": round(draw.uniform(20, 300), 2) for i in range(ASSETS)}
    with open(folder / "market.csv", "w", newline="") as file:
        rows = csv.writer(file)
        rows.writerows([["kind", "name", "name2", "value"], ["rate", "USD", "", 0.03], ["correlation", "*", "*", 0.4]])
        for name, spot in spots.items():
            rows.writerows([["spot", name, "", spot], ["vol", name, "", round(draw.uniform(0.15, 0.4), 3)],
                            ["dividend_yield", name, "", round(draw.uniform(0, 0.05), 3)]])
    columns = ("trade_id product underlyings maturity right strike exercise exercise_dates observation_dates call_dates "
               "coupon coupon_barrier knock_in_barrier").split()
    with open(folder / "trades.csv", "w", newline="") as file:
        rows = csv.DictWriter(file, columns)
        rows.writeheader()
        for i in range(count):
            names = draw.sample(sorted(spots), draw.randint(1, 5))
            trade = {"trade_id": f"T{i}", "underlyings": "|".join(names), "maturity": f"{draw.randint(1, 3)}Y"}
            if i % 2:
                trade.update(product="note", observation_dates="every 3M", call_dates="every 3M", coupon_barrier=0.7,
                             coupon=round(draw.uniform(0.015, 0.04), 4), knock_in_barrier=0.6)
            else:
                level = sum(spots[name] for name in names) / len(names)
                trade.update(product="option", right=draw.choice(["call", "put"]), exercise="bermudan",
                             exercise_dates="every 3M", strike=round(level * draw.uniform(0.9, 1.1), 2))
            rows.writerow(trade)


if __name__ == "__main__":
    write(sys.argv[1], int(sys.argv[2]))

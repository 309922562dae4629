"""Seeded books for whole-job benchmarks: books.py FOLDER TRADES writes trades.csv and market.csv."""
import csv
import pathlib
import random
import sys

ASSETS = 200


def write_table(file, rows):
    with open(file, "w", newline="") as out:
        csv.writer(out).writerows(rows)


def write_book(folder, market, trades):
    """The market's rows are tuples in the usual order of its columns, and the trades are dictionaries."""
    folder = pathlib.Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    write_table(folder / "market.csv", [("kind", "name", "name2", "date", "strike", "value"), *market])
    columns = sorted({column for trade in trades for column in trade})
    write_table(folder / "trades.csv", [columns, *([trade.get(column, "") for column in columns] for trade in trades)])


def write(folder, count):
    """Half Bermudan baskets and half callable notes, quarterly, on 1 to 5 assets, for 1 to 3 years."""
    draw = random.Random(1)
    spots = {f"S{i}": round(draw.uniform(20, 300), 2) for i in range(ASSETS)}
    market, trades = [("rate", "USD", "", "", "", 0.03), ("correlation", "*", "*", "", "", 0.4)], []
    for name, spot in spots.items():
        quotes = {"spot": spot, "vol": round(draw.uniform(0.15, 0.4), 3), "dividend_yield": round(draw.uniform(0, 0.05), 3)}
        market += [(kind, name, "", "", "", value) for kind, value in quotes.items()]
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
        trades.append(trade)
    write_book(folder, market, trades)


if __name__ == "__main__":
    write(sys.argv[1], int(sys.argv[2]))

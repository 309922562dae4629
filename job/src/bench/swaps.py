"""A seeded netting set of ten-year swaps, each with dates of its own: swaps.py FOLDER TRADES writes trades.csv and market.csv."""
import datetime
import random
import sys

import books

TODAY = datetime.date(2026, 12, 21)


def write(folder, count):
    """They started within the last year, and pay a yearly fixed rate against quarterly interest. The model is fitted to swaptions."""
    draw = random.Random(1)
    market = [("rate", "USD", "", pillar, "", rate) for pillar, rate in (("6M", 0.042), ("2Y", 0.038), ("5Y", 0.039), ("10Y", 0.042))]
    market += [("hull_white", "USD", "mean_reversion", "", "", 0.03), ("credit_spread", "CLIENT", "", "", "", 0.02)]
    market += [("swaption_vol", "USD", f"{tenor}Y", f"{expiry}Y", "", round(0.011 - 0.0002 * expiry - 0.0001 * tenor, 6))
               for expiry in range(1, 11) for tenor in (1, 2, 5, 10)]
    days = [TODAY - datetime.timedelta(back) for back in range(1, 375)]
    market += [("fixing", "USD", "", day, "", 0.043) for day in days if day.weekday() < 5]
    trades = []
    for number in range(count):
        start = draw.choice(days[:365])
        trades.append({"trade_id": f"swap-{number}", "product": "swap", "quantity": draw.randint(1, 50) * 1_000_000, "netting_set": "ISDA",
                       "counterparty": "CLIENT", "side": draw.choice(("pay", "pay", "receive")), "fixed_rate": round(draw.uniform(0.03, 0.05), 4),
                       "start_date": start, "maturity": start.replace(year=start.year + 10), "fixed_dates": "every 12M", "float_dates": "every 3M"})
    books.write_book(folder, market, trades)


if __name__ == "__main__":
    write(sys.argv[1], int(sys.argv[2]))

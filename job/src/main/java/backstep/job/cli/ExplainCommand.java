package backstep.job.cli;

import backstep.io.table.Row;
import backstep.job.portfolio.Book;
import backstep.settings.Settings;
import backstep.support.Unusable;
import java.time.LocalDate;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "explain",
        description = "Price a book, and split each trade's change since a previous night by its causes.")
final class ExplainCommand extends PriceCommand {
    @Option(
            names = "--previous-trades",
            required = true,
            paramLabel = "F",
            description = "The previous night's trades.")
    private String previousTrades = "";

    @Option(names = "--previous-market", required = true, paramLabel = "F", description = "Its market.")
    private String previousMarket = "";

    @Option(names = "--previous-as-of", required = true, paramLabel = "DATE", description = "Its valuation date.")
    private String previousAsOf = "";

    @Override
    Nights read(BookOptions given, Settings settings) {
        LocalDate date = BookOptions.date("--previous-as-of", previousAsOf, settings);
        Book today = given.wholeBook(settings);
        if (date.isAfter(today.market().asOf())) {
            throw new Unusable("--previous-as-of: " + date + " is after --as-of, "
                    + today.market().asOf());
        }
        Book previous = given.book(previousTrades, previousMarket, date, settings);
        List<Row> both =
                Stream.concat(today.rows().stream(), previous.rows().stream()).toList();
        Book.requireAmong(given.only(), both.stream(), "neither night has a trade ");
        return new Nights(
                given.lived(today, both).among(given.only()),
                given.lived(previous, both).among(given.only()));
    }
}

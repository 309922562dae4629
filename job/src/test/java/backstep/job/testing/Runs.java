package backstep.job.testing;

import static org.assertj.core.api.Assertions.assertThat;

import backstep.job.cli.Main;
import backstep.job.output.RunRecord;
import backstep.job.storage.Location;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Runs commands in this JVM, and reads their tables with DuckDB, which shares no code with the job. */
public final class Runs {
    public static final String AS_OF = "2026-12-21";
    public static final Path ROOT = Path.of("..").toAbsolutePath().normalize();
    /** What does not depend on a clock or a machine. */
    public static final String FIGURES =
            "select trade_id, method, status, price, std_error, in_sample_price, paths from prices order by 1, 2";

    private Runs() {}

    /** What a command did. */
    public record Ran(int status, String out, String err) {
        public Ran expect(int wanted) {
            assertThat(status).as(out + err).isEqualTo(wanted);
            return this;
        }
    }

    public static Path cases(String name) {
        return ROOT.resolve("common/src/test/resources/cases").resolve(name);
    }

    /** Lists and arrays among the arguments are flattened. */
    public static List<String> words(Object... arguments) {
        return Stream.of(arguments)
                .flatMap(word -> word instanceof Object[] array
                        ? words(array).stream()
                        : word instanceof List<?> list ? words(list.toArray()).stream() : Stream.of(word.toString()))
                .toList();
    }

    /** The arguments that price a folder's trades and market. */
    public static List<String> price(Path book, Object out, Object... more) {
        return words(
                "price",
                "--trades",
                book.resolve("trades.csv"),
                "--market",
                book.resolve("market.csv"),
                "--as-of",
                AS_OF,
                "--out",
                out,
                more);
    }

    public static Ran run(Object... arguments) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        int status = Main.run(
                words(arguments).toArray(String[]::new), new PrintWriter(out, true), new PrintWriter(err, true));
        return new Ran(status, out.toString(), err.toString());
    }

    /** Each table of the run is a view of its own name. */
    public static List<List<Object>> query(Path run, String sql) {
        try (Connection duck = DriverManager.getConnection("jdbc:duckdb:");
                Statement statement = duck.createStatement();
                Stream<Path> tables = Files.list(run)) {
            for (Path table : tables.filter(
                            path -> path.getFileName()
                                    .toString()
                                    .matches(
                                            "prices|pnl|exposure|netting|allocation|cashflows|explain|calibration|parameters|events|training|greeks|scenarios|hedges|benchmark|bias"))
                    .toList()) {
                statement.execute(
                        "create view " + table.getFileName() + " as from read_parquet('" + table + "/*.parquet')");
            }
            List<List<Object>> rows = new ArrayList<>();
            ResultSet found = statement.execute(sql) ? statement.getResultSet() : null;
            while (found != null && found.next()) {
                List<Object> row = new ArrayList<>();
                for (int column = 1; column <= found.getMetaData().getColumnCount(); column++) {
                    row.add(found.getObject(column));
                }
                rows.add(row);
            }
            return rows;
        } catch (SQLException | IOException e) {
            throw new AssertionError(e);
        }
    }

    public static Object value(Path run, String sql) {
        return query(run, sql).get(0).get(0);
    }

    /** The files of rows that a running or interrupted job has saved. */
    public static List<Path> checkpoints(Path run) {
        try (Stream<Path> files = Files.walk(run)) {
            return files.filter(file -> file.toString().endsWith(".jsonl")).toList();
        } catch (IOException | UncheckedIOException notYet) {
            return List.of();
        }
    }

    public static RunRecord recordOf(Path run) {
        return RunRecord.read(Location.of(run.toString()));
    }

    /** So many small trades on the paper's market, alternately Bermudans and notes. */
    public static Path book(Path folder, int trades) throws IOException {
        Files.createDirectories(folder);
        Files.copy(
                cases("paper").resolve("market.csv"),
                folder.resolve("market.csv"),
                StandardCopyOption.REPLACE_EXISTING);
        Files.writeString(
                folder.resolve("trades.csv"),
                IntStream.range(0, trades)
                        .mapToObj(i -> "T" + i
                                + (i % 2 == 0
                                        ? ",option,STK1|STK2,1,put," + (110 + i % 30) + ",bermudan,every 3M,,,,,\n"
                                        : ",note,STK1|STK2,1,,,,,every 3M,every 3M,0.0" + (20 + i % 20) + ",0.8,0.6\n"))
                        .collect(Collectors.joining(
                                "",
                                "trade_id,product,underlyings,maturity,right,strike,exercise,exercise_dates,observation_dates,"
                                        + "call_dates,coupon,coupon_barrier,knock_in_barrier\n",
                                "")));
        return folder;
    }
}

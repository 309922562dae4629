package backstep.job.storage;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import backstep.io.input.Products;
import backstep.io.input.TradeReader;
import backstep.job.testing.Runs;
import backstep.market.Market;
import backstep.product.Trade;
import backstep.product.option.OptionTerms;
import backstep.settings.Settings;
import backstep.support.Unusable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.Random;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class InputTableTest {
    private static final String CSV = "trade_id,product,underlyings,maturity\nT,option,A,1\n";

    @TempDir
    Path folder;

    private static InputTable read(Path path, Settings settings) {
        return InputTable.read(path.toString(), TradeReader.SCHEMA, settings.input());
    }

    @Test
    void aPartitionsNameIsAColumnAndCountsInTheDigest() throws IOException {
        Files.writeString(Files.createDirectory(folder.resolve("right=call")).resolve("part.csv"), CSV);
        Files.writeString(folder.resolve("_SUCCESS"), "");
        InputTable calls = read(folder, Settings.defaults());
        Files.move(folder.resolve("right=call"), folder.resolve("right=put"));
        assertThat(calls.rows().get(0).text("right")).isEqualTo("call");
        assertThat(read(folder, Settings.defaults()).digest()).isNotEqualTo(calls.digest());
    }

    @Test
    void gzipIsUnpacked() throws IOException {
        try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(folder.resolve("trades.csv.gz")))) {
            out.write(CSV.getBytes(UTF_8));
        }
        assertThat(read(folder, Settings.defaults()).rows().get(0).text("underlyings"))
                .isEqualTo("A");
    }

    @Test
    void noSettingReinterpretsATypedNumberAndATimestampKeepsItsDay() {
        Path file = folder.resolve("trades.parquet");
        Runs.query(
                folder,
                "copy (select 7 as trade_id, 'option' as product, 'A' as underlyings, timestamp '2027-03-01 16:00' as maturity, 'put' as \"right\", "
                        + "1.125::double as strike) to '" + file + "'");
        Trade trade = TradeReader.read(
                        read(file, Settings.defaults().with("input.decimal", "comma"))
                                .rows()
                                .get(0),
                        Market.empty(LocalDate.parse(Runs.AS_OF)),
                        Products.LIBRARY)
                .trade();
        assertThat(((OptionTerms) trade.terms()).payoff().strike()).isEqualTo(1.125);
        assertThat(trade.terms().maturity().text()).isEqualTo("2027-03-01");
    }

    @Test
    void damagedParquetGivesRowsOrAMessage() throws IOException {
        Path file = folder.resolve("trades.parquet");
        Runs.query(folder, "copy (from '" + Runs.cases("edges").resolve("trades.csv") + "') to '" + file + "'");
        byte[] clean = Files.readAllBytes(file);
        Random random = new Random(6);
        int refused = 0;
        for (int i = 0; i < 100; i++) {
            byte[] bytes = Arrays.copyOf(clean, i % 10 == 0 ? 4 + random.nextInt(clean.length - 4) : clean.length);
            bytes[random.nextInt(bytes.length)] ^= (byte) (1 + random.nextInt(255));
            try {
                assertThat(read(Files.write(file, bytes), Settings.defaults()).source())
                        .isEqualTo(file.toString());
            } catch (Unusable e) {
                assertThat(e).hasMessageStartingWith(file.toString());
                refused++;
            }
        }
        assertThat(refused).isGreaterThanOrEqualTo(10);
    }
}

package backstep.job.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import backstep.job.output.RunRecord;
import backstep.support.Unusable;
import backstep.support.Words;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The entry point of the jar. */
@Command(
        name = "submit.sh",
        description = "Backstep prices books of multi-asset derivatives with early exercise on Spark.",
        subcommands = {
            DemoCommand.class,
            PriceCommand.class,
            CheckCommand.class,
            ShowCommand.class,
            HedgeCommand.class,
            BenchmarkCommand.class
        },
        scope = CommandLine.ScopeType.INHERIT,
        mixinStandardHelpOptions = true,
        sortOptions = false,
        usageHelpWidth = 110,
        versionProvider = Main.Version.class,
        footer = {
            "",
            "Options after -- go to spark-submit.",
            "Exit status: 0 no trade failed, 3 some failed, 2 wrong call or unusable file, 1 anything else."
        })
public final class Main {
    static final int OK = 0;
    static final int ERROR = 1;
    static final int UNUSABLE = 2;
    static final int SOME_FAILED = 3;

    private Main() {}

    public static void main(String[] args) {
        int status = run(
                args,
                new PrintWriter(new OutputStreamWriter(System.out, UTF_8), true),
                new PrintWriter(new OutputStreamWriter(System.err, UTF_8), true));
        // YARN takes any call of exit for a failure of the application.
        if (status != OK) {
            System.exit(status);
        }
    }

    /** Runs a command, and returns its exit status. */
    public static int run(String[] args, PrintWriter out, PrintWriter err) {
        return new CommandLine(new Main())
                .setOut(out)
                .setErr(err)
                .setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setParameterExceptionHandler(Main::wrongCall)
                .setExecutionExceptionHandler((exception, command, parsed) -> failure(exception, err))
                .execute(args);
    }

    private static int wrongCall(CommandLine.ParameterException exception, String[] args) {
        CommandLine command = exception.getCommandLine();
        command.getErr().println("error: " + exception.getMessage());
        CommandLine.UnmatchedArgumentException.printSuggestions(exception, command.getErr());
        command.getErr().println("See " + command.getCommandSpec().qualifiedName() + " --help");
        return UNUSABLE;
    }

    private static int failure(Exception exception, PrintWriter err) {
        boolean unusable = exception instanceof Unusable;
        String message = exception.getMessage() == null ? exception.toString() : exception.getMessage();
        message.lines()
                .limit(unusable ? Long.MAX_VALUE : 1)
                .forEach(line -> err.println("error: " + Words.printable(line)));
        if (!unusable && System.getenv("BACKSTEP_DEBUG") != null) {
            exception.printStackTrace(err);
        } else if (!unusable) {
            err.println("Set BACKSTEP_DEBUG=1 for the stack trace.");
        }
        return unusable ? UNUSABLE : ERROR;
    }

    static int status(long failed) {
        return failed == 0 ? OK : SOME_FAILED;
    }

    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {"Backstep " + RunRecord.release()};
        }
    }
}

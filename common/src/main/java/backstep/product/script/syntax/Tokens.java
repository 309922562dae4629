package backstep.product.script.syntax;

import backstep.support.Limits;
import backstep.support.Refusal;
import backstep.support.Spelling;
import backstep.support.Words;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A script's words, numbers and signs, read one at a time, so that the first mistake in the file is the one reported. */
final class Tokens {
    private static final Pattern TOKEN = Pattern.compile(
            "(?<name>[\\p{L}_][\\p{L}\\p{Nd}_]*+)|(?<number>(?:\\d++\\.?+\\d*+|\\.\\d++)(?:[eE][-+]?\\d++)?)|(?<text>\"[^\"\\n]*+\")|[<>=!]=|[-+*/^<>=(){}\\[\\],]");

    /** What other languages and word processors write, and what is meant by it here. */
    private static final Map<String, String> FOREIGN = Map.of(
            "&",
            "write and",
            "|",
            "write or",
            "!",
            "write not",
            "%",
            "write 5% as 0.05",
            ";",
            "put one statement on each line",
            "\u2212",
            "write a plain -",
            "\u2013",
            "write a plain -",
            "\u2264",
            "write <=",
            "\u2265",
            "write >=",
            "\u00d7",
            "write *");

    /** The kinds of token. A line's end is one too. */
    enum Type {
        NAME,
        NUMBER,
        TEXT,
        SIGN,
        LINE_END,
        FILE_END
    }

    record Token(Type type, String text, Place place) {
        String describe() {
            return type == Type.LINE_END
                    ? "the end of the line"
                    : type == Type.FILE_END ? "the end of the file" : Words.quote(text);
        }
    }

    private final String file;
    private final String text;
    private final Matcher matcher;
    private int at;
    private int line = 1;
    private int lineStart;
    private int onLine;
    private Token current;

    Tokens(String file, String given) {
        this.file = file;
        if (given.length() > Limits.SCRIPT_CHARACTERS) {
            throw new Place(file, 1, 1)
                    .fault("the script is longer than the limit of " + Words.count(Limits.SCRIPT_CHARACTERS)
                            + " characters");
        }
        text = given.replaceFirst("^\uFEFF", "").replace("\r\n", "\n").replace('\r', '\n');
        matcher = TOKEN.matcher(text);
        current = read();
    }

    Token peek() {
        return current;
    }

    Token next() {
        Token token = current;
        current = read();
        return token;
    }

    boolean isAt(String word) {
        return current.text().equals(word);
    }

    /** Takes the next token if it is this one. */
    boolean take(String word) {
        boolean found = isAt(word);
        if (found) {
            next();
        }
        return found;
    }

    void expect(String word) {
        if (!take(word)) {
            throw unexpected(Words.quote(word), List.of());
        }
    }

    void skipLines() {
        while (current.type() == Type.LINE_END) {
            next();
        }
    }

    /** The hint is the nearest of the words that could stand here. */
    Refusal unexpected(String wanted, Collection<String> words) {
        String hint = isAt("=")
                ? " (a comparison is written ==)"
                : current.type() == Type.NAME ? Spelling.hint(current.text(), words) : "";
        return current.place().fault("expected " + wanted + ", but found " + current.describe() + hint);
    }

    private Token read() {
        while (at < text.length() && isBlank(text.charAt(at))) {
            at++;
        }
        Place place = new Place(file, line, at - lineStart + 1);
        if (text.startsWith("#", at)) {
            int end = text.indexOf('\n', at);
            at = end < 0 ? text.length() : end;
        }
        if (at == text.length()) {
            return new Token(Type.FILE_END, "", place);
        }
        if (text.charAt(at) == '\n') {
            lineStart = ++at;
            line++;
            onLine = 0;
            return new Token(Type.LINE_END, "", place);
        }
        if (++onLine > Limits.WORDS_A_LINE) {
            throw place.fault(
                    "the line has more than the limit of " + Words.count(Limits.WORDS_A_LINE) + " words and signs");
        }
        if (!matcher.region(at, text.length()).lookingAt()) {
            String sign = Character.toString(text.codePointAt(at));
            throw place.fault(Words.quote(sign) + " has no meaning in a script"
                    + (FOREIGN.containsKey(sign) ? ": " + FOREIGN.get(sign) : ""));
        }
        at = matcher.end();
        return new Token(
                matcher.group("name") != null
                        ? Type.NAME
                        : matcher.group("number") != null
                                ? Type.NUMBER
                                : matcher.group("text") != null ? Type.TEXT : Type.SIGN,
                matcher.group(),
                place);
    }

    /** Old editors end a file with control-Z, and text from a document brings spaces of its own. */
    private static boolean isBlank(char c) {
        return c != '\n'
                && (Character.isWhitespace(c) || Character.isSpaceChar(c) || c == 0x1A || c == 0x200B || c == 0xFEFF);
    }
}

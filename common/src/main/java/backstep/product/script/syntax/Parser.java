package backstep.product.script.syntax;

import backstep.product.Right;
import backstep.support.Spelling;
import backstep.support.Words;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads a script's declarations and statements. */
final class Parser {
    private static final List<String> DECLARATIONS =
            List.of("number", "list", "dates", "state", "require", "expect", "scale", "on");
    private static final List<String> STATEMENTS = List.of("let", "if", "pay", "stop", "holder", "issuer");

    private final Tokens tokens;
    private final ExpressionParser formulas;
    private final List<Script.Column> columns = new ArrayList<>();
    private final List<Script.State> states = new ArrayList<>();
    private final List<Script.Block> blocks = new ArrayList<>();
    private final List<Script.Requirement> requirements = new ArrayList<>();
    private @Nullable Expression scale;

    /** Whether the search for an else has passed the end of the line. */
    private boolean onNewLine;

    Parser(Tokens tokens) {
        this.tokens = tokens;
        formulas = new ExpressionParser(tokens);
    }

    Script script(String text) {
        Place top = new Place(tokens.peek().place().file(), 1, 1);
        for (tokens.skipLines(); tokens.peek().type() != Tokens.Type.FILE_END; tokens.skipLines()) {
            declaration();
            endLine();
        }
        if (scale == null) {
            throw top.fault("the script has no scale: add a line such as 'scale 1' or 'scale spot[1]'");
        }
        if (blocks.isEmpty()) {
            throw top.fault("the script never does anything: add a block such as 'on maturity { ... }'");
        }
        return new Script(
                text, List.copyOf(columns), List.copyOf(requirements), List.copyOf(states), scale, List.copyOf(blocks));
    }

    private void declaration() {
        if (!DECLARATIONS.contains(tokens.peek().text())) {
            throw tokens.unexpected("number, list, dates, state, require, expect, scale or on", DECLARATIONS);
        }
        Tokens.Token word = tokens.next();
        if (word.text().equals("on")) {
            Tokens.Token dates = formulas.name("the name of a schedule");
            blocks.add(new Script.Block(dates.place(), dates.text(), body()));
        } else if (word.text().equals("require") || word.text().equals("expect")) {
            requirements.add(requirement(word.text().equals("require")));
        } else if (word.text().equals("scale")) {
            if (scale != null) {
                throw word.place()
                        .fault("the script already has a scale, on line "
                                + scale.place().line());
            }
            scale = formulas.expression();
        } else {
            do {
                declare(word.text(), formulas.name("a name"));
            } while (tokens.take(","));
        }
    }

    private Script.Requirement requirement(boolean fails) {
        Expression condition = formulas.expression();
        tokens.skipLines();
        tokens.expect("else");
        if (tokens.peek().type() != Tokens.Type.TEXT) {
            throw tokens.unexpected("the reason, in double quotes", List.of());
        }
        String quoted = tokens.next().text();
        return new Script.Requirement(condition, quoted.substring(1, quoted.length() - 1), fails);
    }

    private void declare(String word, Tokens.Token name) {
        if (word.equals("state")) {
            tokens.expect("=");
            states.add(new Script.State(name.place(), name.text(), formulas.expression()));
            return;
        }
        Script.Type type = Words.choice(Script.Type.class, word);
        boolean optional = tokens.take("=");
        double fallback = 0;
        if (optional && type == Script.Type.DATES) {
            tokens.expect("none");
        } else if (optional) {
            fallback = (tokens.take("-") ? -1 : 1) * formulas.number();
        }
        Expression whole = type != Script.Type.DATES && tokens.take("of") ? formulas.expression() : null;
        columns.add(new Script.Column(name.place(), type, name.text(), optional, fallback, whole));
    }

    private List<Statement> body() {
        tokens.skipLines();
        Place opening = tokens.peek().place();
        tokens.expect("{");
        List<Statement> body = new ArrayList<>();
        for (tokens.skipLines(); !tokens.take("}"); tokens.skipLines()) {
            if (tokens.peek().type() == Tokens.Type.FILE_END || tokens.isAt("on")) {
                throw opening.fault("this '{' is never closed");
            }
            body.add(formulas.nested(this::statement));
            if (!onNewLine && !tokens.isAt("}")) {
                endLine();
            }
            onNewLine = false;
        }
        return List.copyOf(body);
    }

    private void endLine() {
        if (tokens.peek().type() != Tokens.Type.LINE_END && tokens.peek().type() != Tokens.Type.FILE_END) {
            throw tokens.unexpected("the end of the line", List.of("and", "or"));
        }
    }

    private Statement statement() {
        Place place = tokens.peek().place();
        if (tokens.take("pay")) {
            return new Statement.Pay(place, formulas.expression());
        }
        if (tokens.take("stop")) {
            return new Statement.Stop(place);
        }
        if (tokens.take("if")) {
            return branch(place);
        }
        if (tokens.isAt("holder") || tokens.isAt("issuer")) {
            Right right = Words.choice(Right.class, tokens.next().text());
            List.of("may", "stop", "for").forEach(tokens::expect);
            return new Statement.MayStop(place, right, formulas.expression());
        }
        boolean let = tokens.take("let");
        Tokens.Token name = formulas.name(let ? "a name" : "a statement");
        if (!let && !tokens.isAt("=")) {
            throw place.fault(
                    tokens.isAt("[")
                            ? "a list is given a new value as a whole, not an element at a time"
                            : name.describe()
                                    + " starts no statement: expected let, if, pay, stop, holder, issuer, or a state and '='"
                                    + Spelling.hint(name.text(), STATEMENTS));
        }
        tokens.expect("=");
        Expression value = formulas.expression();
        return let
                ? new Statement.Let(name.place(), name.text(), value)
                : new Statement.Assign(place, name.text(), value);
    }

    /** A chain of else-ifs nests, so it counts against the limit as braces do. */
    private Statement branch(Place place) {
        Expression condition = formulas.expression();
        List<Statement> then = body();
        onNewLine = tokens.peek().type() == Tokens.Type.LINE_END;
        tokens.skipLines();
        if (!tokens.take("else")) {
            return new Statement.If(place, condition, then, List.of());
        }
        onNewLine = false;
        return new Statement.If(
                place, condition, then, tokens.isAt("if") ? List.of(formulas.nested(this::statement)) : body());
    }
}

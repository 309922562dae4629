package backstep.job.testing;

import static org.assertj.core.api.Assertions.assertThat;

import backstep.job.storage.Json;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.WebSocket;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;

/** A headless Chromium that a test started, driven through its debugging port on loopback. It must be on the PATH. */
public final class Browser implements AutoCloseable, WebSocket.Listener {
    private final Child child;
    private final WebSocket socket;
    private final BlockingQueue<JsonNode> replies = new LinkedBlockingQueue<>();
    private final BlockingQueue<JsonNode> thrown = new LinkedBlockingQueue<>();
    private final StringBuilder partial = new StringBuilder();
    private String session = "";
    private int calls;

    public enum Key {
        TAB("Tab", 9),
        ENTER("Enter", 13),
        ESCAPE("Escape", 27),
        HOME("Home", 36),
        RIGHT("ArrowRight", 39),
        DOWN("ArrowDown", 40);

        private final String name;
        private final int code;

        Key(String name, int code) {
            this.name = name;
            this.code = code;
        }
    }

    public Browser(Path folder, Path page) throws IOException, InterruptedException {
        child = Child.start(
                folder,
                Map.of(),
                "chromium",
                System.getProperty("user.name").equals("root") ? List.of("--no-sandbox") : List.of(),
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--window-size=1280,900",
                "--remote-debugging-port=0",
                "--user-data-dir=" + folder.resolve("profile"),
                "about:blank");
        Pattern address = Pattern.compile("(ws://127\\.0\\.0\\.1\\S+)\\n");
        child.await(() -> address.matcher(child.log()).find());
        URI uri = URI.create(
                address.matcher(child.log()).results().findFirst().orElseThrow().group(1));
        socket = HttpClient.newHttpClient()
                .newWebSocketBuilder()
                .buildAsync(uri, this)
                .join();
        String target = call("Target.createTarget", Map.of("url", page.toUri().toString()))
                .path("targetId")
                .asText();
        session = call("Target.attachToTarget", Map.of("targetId", target, "flatten", true))
                .path("sessionId")
                .asText();
        call("Runtime.enable", Map.of());
        await("main > details");
    }

    @Override
    public CompletionStage<?> onText(WebSocket from, CharSequence text, boolean last) {
        partial.append(text);
        if (last) {
            JsonNode message = Json.parse(partial.toString(), JsonNode.class);
            (message.path("method").asText().equals("Runtime.exceptionThrown") ? thrown : replies).add(message);
            partial.setLength(0);
        }
        from.request(1);
        return null;
    }

    private JsonNode call(String method, Map<String, Object> parameters) throws InterruptedException {
        Map<String, Object> message =
                new HashMap<>(Map.of("id", ++calls, "method", method, "params", parameters, "sessionId", session));
        message.remove("sessionId", "");
        socket.sendText(Json.line(message), true).join();
        while (true) {
            JsonNode reply = Objects.requireNonNull(replies.poll(2, TimeUnit.MINUTES), method);
            if (reply.path("id").asInt() == calls) {
                return reply.path("result");
            }
        }
    }

    public JsonNode evaluate(String script) throws InterruptedException {
        return call("Runtime.evaluate", Map.of("expression", script, "returnByValue", true))
                .path("result")
                .path("value");
    }

    private static String element(String selector) {
        return "document.querySelector(" + Json.line(selector) + ")";
    }

    public void await(String selector) throws InterruptedException {
        until(element(selector) + " !== null");
    }

    /** Waits for a script to give true. */
    public void until(String condition) throws InterruptedException {
        for (int waited = 0; !evaluate(condition).asBoolean(); waited++) {
            assertThat(thrown).isEmpty();
            assertThat(waited).as(condition).isLessThan(600);
            Thread.sleep(100);
        }
    }

    public void awaitText(String selector, String text) throws InterruptedException {
        until(element(selector) + "?.textContent.includes(" + Json.line(text) + ")");
    }

    public String text(String selector) throws InterruptedException {
        await(selector);
        return evaluate(element(selector) + ".textContent").asText();
    }

    /** With the mouse, at the element's middle. */
    public void click(String selector) throws InterruptedException {
        await(selector);
        JsonNode box = evaluate(element(selector) + ".scrollIntoView({block: 'center'}), " + element(selector)
                + ".getBoundingClientRect().toJSON()");
        for (String type : List.of("mousePressed", "mouseReleased")) {
            call(
                    "Input.dispatchMouseEvent",
                    Map.of(
                            "type",
                            type,
                            "button",
                            "left",
                            "clickCount",
                            1,
                            "x",
                            box.path("x").asDouble() + box.path("width").asDouble() / 2,
                            "y",
                            box.path("y").asDouble() + box.path("height").asDouble() / 2));
        }
    }

    public void type(String selector, String text) throws InterruptedException {
        click(selector);
        call("Input.insertText", Map.of("text", text));
    }

    /** Presses a key on whatever has the focus. */
    public void press(Key key) throws InterruptedException {
        for (String type : List.of("keyDown", "keyUp")) {
            call(
                    "Input.dispatchKeyEvent",
                    Map.of(
                            "type",
                            type,
                            "key",
                            key.name,
                            "windowsVirtualKeyCode",
                            key.code,
                            "text",
                            key == Key.ENTER ? "\r" : ""));
        }
    }

    public void focus(String selector) throws InterruptedException {
        await(selector);
        evaluate(element(selector) + ".focus()");
    }

    /** As on a phone of so many pixels. */
    public void narrow(int width) throws InterruptedException {
        call(
                "Emulation.setDeviceMetricsOverride",
                Map.of("width", width, "height", 800, "deviceScaleFactor", 1, "mobile", false));
        reload();
    }

    public void reload() throws InterruptedException {
        evaluate("window.stale = true");
        call("Page.reload", Map.of());
        until("!window.stale && " + element("main > details") + " !== null");
    }

    /** Moves a drop-down list to its next choice, with the arrow key. */
    public void chooseNext(String selector) throws InterruptedException {
        focus(selector);
        press(Key.DOWN);
    }

    @Override
    public void close() {
        socket.abort();
        child.close();
        assertThat(thrown).isEmpty();
    }
}

package dev.nudge.streams.http.query;

import dev.nudge.streams.http.response.HttpProblem;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A request's query parameters. Those that nothing asks for are refused, as unknown keys in a body are. */
public final class QueryParameters {
    private static final Pattern NUMBER = Pattern.compile("[-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?");

    private final Map<String, List<String>> parameters;
    private final Set<String> known = new LinkedHashSet<>();

    public QueryParameters(Map<String, List<String>> parameters) {
        this.parameters = parameters;
    }

    @Nullable
    String text(String name) {
        known.add(name);
        List<String> values = parameters.getOrDefault(name, List.of());
        if (values.size() > 1) {
            throw new HttpProblem(400, name + " is given more than once");
        }
        return values.isEmpty() ? null : values.get(0);
    }

    @Nullable
    Double number(String name) {
        String text = text(name);
        if (text != null && !(NUMBER.matcher(text).matches() && Double.isFinite(Double.parseDouble(text)))) {
            throw new HttpProblem(400, name + " must be a finite number");
        }
        return text == null ? null : Double.valueOf(text);
    }

    void refuseOthers() {
        for (String name : parameters.keySet()) {
            if (!known.contains(name)) {
                throw new HttpProblem(
                        400,
                        "unknown parameter '" + name + "'; this route takes "
                                + (known.isEmpty() ? "none" : String.join(", ", known)));
            }
        }
    }
}

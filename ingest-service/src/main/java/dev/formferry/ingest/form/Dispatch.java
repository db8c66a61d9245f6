package dev.formferry.ingest.form;

import dev.formferry.model.records.Destination;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where a post is to go.
 *
 * @param noAutoReply why a limit has kept the auto-reply out of the destinations
 */
public record Dispatch(
        List<Destination> destinations, @Nullable String noAutoReply) {

    public static final Dispatch NOWHERE = new Dispatch(List.of(), null);
}

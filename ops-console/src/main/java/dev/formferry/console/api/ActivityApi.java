package dev.formferry.console.api;

import dev.formferry.console.activity.Activities;
import dev.formferry.console.index.Paging;
import java.util.Map;
import java.util.Set;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;

@RestController
final class ActivityApi {
    private static final int MOST = 500;

    private final Activities activities;

    ActivityApi(Activities activities) {
        this.activities = activities;
    }

    @GetMapping("/api/activity")
    @Takes({"client", "limit", "after"})
    Activities.Listing list(@RequestParam Map<String, String> query) {
        return activities.page(
                query.containsKey("client") ? Set.of(query.get("client")) : null, query.getOrDefault("after", ""), (int)
                        Math.min(MOST, Paging.number(query, "limit", 50)));
    }
}

package dev.formferry.console.api;

import dev.formferry.console.changes.Resending;
import java.util.Map;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

@RestController
final class RetryApi {

    private final Resending resending;

    RetryApi(Resending resending) {
        this.resending = resending;
    }

    @PostMapping("/api/retry")
    @ResponseStatus(HttpStatus.ACCEPTED)
    Map<String, Boolean> retry() {
        resending.retry();
        return Map.of("requested", true);
    }
}

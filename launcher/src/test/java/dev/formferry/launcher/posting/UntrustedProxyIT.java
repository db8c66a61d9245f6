package dev.formferry.launcher.posting;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.launcher.support.Logs;
import dev.formferry.launcher.support.Stack;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class UntrustedProxyIT {
    @AutoClose
    final Stack stack = new Stack();

    @Test
    void aForwardedAddressFromAStrangerIsIgnoredWithOneWarning() {
        stack.forms("contact: {to: owner@example.test, rate-limit: 2/hour}").ingest(stack.site);
        Logs logs = stack.own(new Logs());

        List<Integer> statuses = IntStream.range(1, 4)
                .mapToObj(n -> stack.site
                        .post("/f/contact", "n=" + n, "X-Forwarded-For", "192.0.2." + n)
                        .status())
                .toList();

        assertThat(statuses).containsExactly(200, 200, 429);
        assertThat(logs.containing("add it to trusted-proxies")).hasSize(1);
    }
}

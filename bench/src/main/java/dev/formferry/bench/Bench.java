package dev.formferry.bench;

import static java.util.Objects.requireNonNull;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Runs the chosen scenarios and prints their figures as a Markdown table. */
public final class Bench {
    @FunctionalInterface
    interface Scenario {
        void run(Rig rig, Report report) throws Exception;
    }

    private Bench() {}

    public static void main(String[] chosen) throws Exception {
        Map<String, Scenario> scenarios = new LinkedHashMap<>();
        scenarios.put("peers", Peers::measure);
        scenarios.put("serve", Throughput::delivered);
        scenarios.put("ingest", Throughput::accepted);
        scenarios.put("latency", Latency::measure);
        scenarios.put("scaling", Draining::withMoreWorkers);
        scenarios.put("backlog", Draining::withLargerBacklog);
        scenarios.put("lanes", Lanes::behindAFlood);
        scenarios.put("forms", Lanes::withManyForms);
        scenarios.put("relays", Lanes::withIdleRelays);
        scenarios.put("console", ConsoleAtScale::measure);
        scenarios.put("audit", Auditing::measure);
        scenarios.put("spam", SpamChecks::measure);
        scenarios.put("startup", Startup::measure);
        if (!scenarios.keySet().containsAll(List.of(chosen))) {
            System.err.println("The scenarios are: " + String.join(" ", scenarios.keySet()));
            System.exit(2);
        }
        Report report = new Report();
        for (String name : chosen.length == 0 ? scenarios.keySet() : List.of(chosen)) {
            System.err.println("== " + name);
            try (Rig rig = new Rig()) {
                requireNonNull(scenarios.get(name)).run(rig, report);
            }
        }
        report.print();
    }
}

package dev.formferry.launcher.console;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.launcher.support.Operator;
import dev.formferry.launcher.support.Stack;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class ImportIT {

    @AutoClose
    final Stack stack = new Stack()
            .forms(Stack.CONTACT + "\nold: {to: owner@example.test}\nbrief: {to: owner@example.test, retention: 30d}");

    @Test
    void anImportSendsNothingAddsNothingTwiceAndLeavesOutWhatWasErasedOrWouldBe() {
        Operator operator = stack.start().console("console");
        stack.write("old.csv", "created_at,name\n2024-03-09T14:05:00Z,Åsa\n2024-03-10T14:05:00Z,Bo\n");
        stack.write("bad.csv", "created_at,name\n2024-03-11,Cy\nsoon,Di\n");

        Stack.Output refused = run("old", "bad.csv");
        assertThat(refused.exit()).isOne();
        assertThat(refused.err()).contains("Row 3: \"soon\"", "Nothing was imported");
        assertThat(run("old", "old.csv", "--done").out()).contains("Imported 2 submissions");
        List<String> ids = Stack.soon().until(() -> operator.ids("form=old&inbox=done"), done -> done.size() == 2);
        assertThat(operator.submission(ids.get(1)).path("receivedAt").asString())
                .isEqualTo("2024-03-09T14:05:00Z");
        operator.call("POST", "/api/submissions/" + ids.get(0) + "/reopen").expect(200);
        operator.call("POST", "/api/submissions/" + ids.get(0) + "/notes", "{'text': 'Rang back'}")
                .expect(200);
        operator.call("DELETE", "/api/submissions/" + ids.get(1)).expect(204);

        assertThat(run("old", "old.csv", "--done").out())
                .contains("Imported 0", "1 row that the form already has", "1 row that somebody has erased");
        assertThat(run("brief", "old.csv").out()).contains("Imported 0", "2 rows that the form's retention");
        for (String format : List.of("jsonl", "csv")) {
            stack.write(
                    "own", operator.get("/api/export." + format + "?form=old").body());
            assertThat(run("old", "own").out()).contains("Imported 0");
            assertThat(run("contact", "own").out()).contains(format.equals("jsonl") ? "Imported 1" : "Imported 0");
        }
        assertThat(operator.ids("form=old&inbox=open")).containsExactly(ids.get(0));
        assertThat(operator.submission(operator.ids("form=contact").get(0))
                        .at("/notes/0/text")
                        .asString())
                .isEqualTo("Rang back");
        String later = stack.site.submit("contact");
        stack.relay.awaitMail(later);
        stack.awaitIdle();
        assertThat(stack.relay.ids()).containsExactly(later);
        assertThat(stack.command("audit").exit()).isZero();
    }

    private Stack.Output run(String form, String file, String... options) {
        return stack.command(Stream.concat(
                        Stream.of("import", form, stack.folder.resolve(file).toString()), Stream.of(options))
                .toArray(String[]::new));
    }
}

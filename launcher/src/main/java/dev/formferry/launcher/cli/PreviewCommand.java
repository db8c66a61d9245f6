package dev.formferry.launcher.cli;

import dev.formferry.model.records.Field;
import dev.formferry.model.time.TimeSource;
import dev.formferry.worker.mail.rendering.Previews;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "preview", description = "Render a form's mails into files, from sample or given fields.")
public final class PreviewCommand extends FormCommand {

    @Parameters(
            index = "1..*",
            paramLabel = "NAME=VALUE",
            description = "Fields to use in place of samples. Repeat a name for a list.")
    List<String> fields = new ArrayList<>();

    @Option(names = "--out", paramLabel = "DIR", description = "Where the files go (default: preview).")
    Path folder = Path.of("preview");

    @Override
    public void run() {
        Map<String, List<String>> given = new LinkedHashMap<>();
        for (String field : fields) {
            int equals = field.indexOf('=');
            if (equals < 1) {
                throw isNot(field, "NAME=VALUE");
            }
            given.computeIfAbsent(field.substring(0, equals), name -> new ArrayList<>())
                    .add(field.substring(equals + 1));
        }
        List<Field> values = new ArrayList<>();
        given.forEach((name, texts) -> values.add(new Field(name, texts, texts.size() > 1)));
        List<Path> written = Previews.write(settings(), form, values, folder, TimeSource.SYSTEM.instant());
        if (written.isEmpty()) {
            err().println("The form " + form + " sends no mail.");
        }
        written.forEach(out()::println);
    }
}

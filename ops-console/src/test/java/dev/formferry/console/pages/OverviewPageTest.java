package dev.formferry.console.pages;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.model.records.Trouble;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class OverviewPageTest {
    @Test
    void aTroubleOfManyFormsLeavesRoomForTheOthers() {
        List<Trouble> troubles = new ArrayList<>();
        IntStream.range(0, 2000).forEach(n -> troubles.add(new Trouble(Trouble.Kind.POSTS_REFUSED, "Form " + n)));
        troubles.add(new Trouble(Trouble.Kind.BACKUP_FAILED, "No backup."));

        assertThat(OverviewPage.troublesOf(troubles))
                .hasSize(7)
                .endsWith("Form 4", "\"formferry status\" lists 1,995 more like these.", "No backup.");
    }
}

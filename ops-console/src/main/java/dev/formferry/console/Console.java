package dev.formferry.console;

import dev.formferry.console.access.Access;
import dev.formferry.console.access.AdminToken;
import dev.formferry.console.api.Downloads;
import dev.formferry.console.api.SubmissionsApi;
import dev.formferry.console.dead.DeadLetters;
import dev.formferry.console.index.IndexFile;
import dev.formferry.console.index.Indexer;
import dev.formferry.console.index.Submissions;
import dev.formferry.console.operations.Operations;
import dev.formferry.console.operations.Retention;
import dev.formferry.console.pages.Assets;
import dev.formferry.console.pages.DeadLettersPage;
import dev.formferry.console.pages.ErasePages;
import dev.formferry.console.pages.Failures;
import dev.formferry.console.pages.FormsPage;
import dev.formferry.console.pages.InboxPages;
import dev.formferry.console.pages.Layout;
import dev.formferry.console.pages.LoginPage;
import dev.formferry.console.pages.OverviewPage;
import dev.formferry.console.pages.SubmissionPage;
import dev.formferry.console.status.StatusReader;
import dev.formferry.model.Background;
import dev.formferry.model.Platform;
import dev.formferry.model.config.Config;
import dev.formferry.model.records.Destination;
import dev.formferry.model.records.MailPreview;
import dev.formferry.model.records.Submission;
import java.nio.file.Path;
import java.util.Optional;
import org.springframework.context.support.GenericApplicationContext;

/** The console's services. Nothing else waits for them, and their only file can be deleted at any time. */
public final class Console implements AutoCloseable {
    private final Platform platform;
    private final AdminToken token;
    private final Previewer previewer;
    private final DeadLetters deadLetters;
    private final StatusReader status;
    private final Indexer indexer;
    private final Submissions submissions;
    private final Operations operations;
    private final Background retention;

    /** Renders a submission's mail as the worker would. */
    @FunctionalInterface
    public interface Previewer {
        Optional<MailPreview> of(Destination destination, Submission submission, Config config);
    }

    public Console(Platform platform, Path dataFolder, AdminToken token, Previewer previewer) {
        this.platform = platform;
        this.token = token;
        this.previewer = previewer;
        IndexFile file = new IndexFile(dataFolder.resolve("console.db"));
        deadLetters = new DeadLetters(platform.cluster());
        status = new StatusReader(platform.cluster(), deadLetters, platform.clock());
        indexer = new Indexer(file, platform.kafka(), platform.clock());
        submissions = new Submissions(file);
        operations = new Operations(platform, deadLetters, submissions, indexer);
        retention = new Background("retention", new Retention(platform, submissions, indexer, operations)::sweep);
    }

    public void start() {
        indexer.start();
        retention.start();
    }

    /** Adds the pages and the API to the ops port's application. */
    public void register(GenericApplicationContext beans) {
        Layout layout = new Layout(platform, deadLetters);
        beans.registerBean(AdminToken.class, () -> token);
        beans.registerBean(Access.class);
        beans.registerBean(Failures.class, () -> new Failures(layout));
        beans.registerBean(LoginPage.class, LoginPage::new);
        beans.registerBean(Assets.class, Assets::new);
        beans.registerBean(OverviewPage.class, () -> new OverviewPage(layout, platform, status, submissions));
        beans.registerBean(InboxPages.class, () -> new InboxPages(layout, platform, submissions));
        beans.registerBean(
                SubmissionPage.class, () -> new SubmissionPage(layout, platform, operations, submissions, previewer));
        beans.registerBean(DeadLettersPage.class, () -> new DeadLettersPage(layout, platform, deadLetters, operations));
        beans.registerBean(ErasePages.class, () -> new ErasePages(layout, operations));
        beans.registerBean(FormsPage.class, () -> new FormsPage(layout, platform));
        beans.registerBean(SubmissionsApi.class, () -> new SubmissionsApi(submissions, operations));
        beans.registerBean(Downloads.class, () -> new Downloads(platform.files(), submissions, operations));
    }

    public StatusReader status() {
        return status;
    }

    public boolean isReady() {
        return indexer.isComplete();
    }

    @Override
    public void close() {
        retention.abort();
        indexer.close();
        status.close();
        deadLetters.close();
    }
}

package dev.formferry.console.api;

import dev.formferry.console.changes.Bulk;
import dev.formferry.console.index.AddressSearch;
import dev.formferry.console.index.Filter;
import dev.formferry.console.index.Paging;
import dev.formferry.model.Problem;
import dev.formferry.model.text.Text;
import dev.formferry.storage.forms.Forms;
import java.util.Map;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

/** Marking and erasing everything that a filter matches. */
@RestController
@RequestMapping("/api/submissions")
final class BulkApi {
    private static final String AT_MOST = "at-most";

    private final Forms forms;
    private final AddressSearch search;
    private final Bulk bulk;

    BulkApi(Forms forms, AddressSearch search, Bulk bulk) {
        this.forms = forms;
        this.search = search;
        this.bulk = bulk;
    }

    @PostMapping("/{mark:spam|not-spam}")
    @ResponseStatus(HttpStatus.ACCEPTED)
    @Takes(filters = true, value = AT_MOST)
    Map<String, Integer> mark(@PathVariable String mark, @RequestParam Map<String, String> query) {
        long atMost = Paging.number(query, AT_MOST, Long.MAX_VALUE);
        return Map.of(
                "marked",
                bulk.apply(mark.equals("spam") ? Bulk.Action.SPAM : Bulk.Action.NOT_SPAM, filterOf(query), atMost));
    }

    @DeleteMapping
    @Takes(filters = true, value = AT_MOST)
    Map<String, Integer> erase(@RequestParam Map<String, String> query) {
        long atMost = Paging.number(query, AT_MOST, Long.MAX_VALUE);
        Filter filter = filterOf(query);
        // A script that has lost its address must not erase the whole form.
        if (!query.containsKey("email") && !query.containsKey(AT_MOST)) {
            throw new Filter.BadRequest("The filter matches " + Text.count(bulk.count(filter), "submission")
                    + ". Without email, confirm the erasure by adding at-most with that number or a higher one.");
        }
        return Map.of("erased", bulk.apply(Bulk.Action.ERASE, filter, atMost));
    }

    private Filter filterOf(Map<String, String> query) {
        query.forEach((name, value) -> {
            if (value.isBlank()) {
                throw new Filter.BadRequest("The parameter " + name + " is empty. Give it a value, or leave it out.");
            }
        });
        if ((query.containsKey("form") || query.containsKey("client")) && !forms.catchUp()) {
            throw new Problem("Forms are kept in Kafka, which does not answer, so nothing was changed.");
        }
        return search.narrow(Filter.of(query, forms.inForce()), query);
    }
}

package dev.formferry.console.api;

import dev.formferry.console.forms.FormStore;
import dev.formferry.model.Problem;
import dev.formferry.model.forms.Forms;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PutMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;
import tools.jackson.databind.JsonNode;

@RestController
@RequestMapping("/api/forms")
record FormsApi(Forms forms, FormStore store) {
    @GetMapping
    Map<String, JsonNode> list() {
        requireRead();
        Map<String, JsonNode> all = new LinkedHashMap<>();
        forms.get().forms().keySet().forEach(name -> all.put(name, store.shown(name)));
        return all;
    }

    @GetMapping("/{name}")
    JsonNode one(@PathVariable String name) {
        requireRead();
        return store.shown(name);
    }

    @PutMapping("/{name}")
    JsonNode save(@PathVariable String name, HttpServletRequest request) throws IOException {
        store.save(name, JsonBody.of(request));
        return store.shown(name);
    }

    @DeleteMapping("/{name}")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    void delete(@PathVariable String name) {
        store.delete(name);
    }

    private void requireRead() {
        if (!forms.catchUp() && !forms.haveBeenRead()) {
            throw new Problem("The forms have not been read from Kafka yet.");
        }
    }
}

package dev.formferry.model.config;

import dev.formferry.model.text.Template;
import java.nio.file.Path;

/** A template that the configuration names by its path. */
public record TemplateFile(Path path, Template template) {}

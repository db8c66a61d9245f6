package dev.formferry.storage.records;

/** Stands from the start of a restore to its end. Workers send nothing meanwhile. */
public record UnfinishedRestore(String archive) {}

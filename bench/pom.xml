<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.formferry</groupId>
    <artifactId>formferry-parent</artifactId>
    <version>0.4.0</version>
  </parent>

  <artifactId>bench</artifactId>
  <description>Measures the product from outside, beside its peers. Start it with bench/run</description>

  <dependencies>
    <dependency>
      <groupId>dev.formferry</groupId>
      <artifactId>shared-storage</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>
</project>

<!-- The simulation alone would log tens of thousands of deliveries. -->
<configuration>
  <root level="OFF"/>
</configuration>

<menu>
  <drink price="2.0">espresso</drink>
  <drink price="2.5">cortado</drink>
  <drink price="3.5">latte</drink>
</menu>

<table>
@foreach ($fields as $name => $value)
<tr><th>{{ $name }}</th><td>{{ $value }}</td></tr>
@endforeach
</table>

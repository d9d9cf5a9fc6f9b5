package stream

// Collect returns one value of each row, as a column for Batch.Add.
func Collect[Row, T any](rows []Row, value func(*Row) T) []T {
	values := make([]T, len(rows))
	for k := range rows {
		values[k] = value(&rows[k])
	}
	return values
}

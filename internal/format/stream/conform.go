package stream

import (
	"github.com/apache/arrow/go/v14/arrow"
	"github.com/apache/arrow/go/v14/arrow/array"
)

// conform gives a batch the columns of model, in their order and types.
// A column that it lacks is filled with nulls.
func conform(b, model *Batch) (conformed *Batch, err error) {
	defer recoverAs(&err, b.source+": invalid Arrow data")
	conformed = &Batch{Columns: make([]Column, len(model.Columns)), source: b.source, firstRow: b.firstRow}
	for i, want := range model.Columns {
		at := i
		if at >= len(b.Columns) || b.Columns[at].Name != want.Name {
			at = b.index(want.Name)
		}
		if at < 0 {
			conformed.Columns[i] = fromArrow(want.Name, array.MakeArrayOfNull(newBudget(), want.arrowType(), b.Len()))
			conformed.Columns[i].absent = true
		} else if conformed.Columns[i], err = retype(b, b.Columns[at], want); err != nil {
			return nil, err
		}
	}
	return conformed, nil
}

func retype(b *Batch, c, want Column) (retyped Column, err error) {
	if arrow.TypeEqual(c.arrowType(), want.arrowType()) {
		return c, nil
	}
	switch want.Data.(type) {
	case []float32:
		c.Data, err = numbers[float32](b, c)
	case []float64:
		c.Data, err = numbers[float64](b, c)
	case []int32:
		c.Data, err = numbers[int32](b, c)
	case []int64:
		c.Data, err = numbers[int64](b, c)
	default:
		err = b.Errorf("column %q holds %s here but %s in the first stream; give both one type", c.Name, c.Type(), want.Type())
	}
	return c, err
}
